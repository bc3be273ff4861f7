//! What `framescope.js`, the JavaScript API, calls. That file documents it.

use js_sys::{Array, JSON};
use serde::Deserialize;
use serde_wasm_bindgen::from_value;
use wasm_bindgen::prelude::{JsError, JsValue, wasm_bindgen};

use crate::{Field, Options};

#[derive(Deserialize)]
struct ScriptOptions {
    protocol: String,
    input: String,
    filter: String,
    settings: Vec<(String, String)>,
}

fn options_from(options: JsValue) -> Result<Options, JsError> {
    let ScriptOptions { protocol, input, filter, settings } = from_value(options)?;
    let options = Options::new().protocol(&protocol).input(&input).filter(&filter);
    Ok(settings.iter().fold(options, |options, (key, value)| options.set(key, value)))
}

#[wasm_bindgen(js_name = decodeRows)]
pub fn decode_rows(input: &[u8], options: JsValue) -> Result<Array, JsValue> {
    let rows = Array::new();
    // Through the JSON that exports have, so that the page holds one serialiser.
    for row in crate::decode(input, &options_from(options)?).map_err(JsError::from)? {
        rows.push(&JSON::parse(&serde_json::to_string(&row).map_err(JsError::from)?)?);
    }
    Ok(rows)
}

#[wasm_bindgen(js_name = encodeFields)]
pub fn encode_fields(protocol: &str, fields: JsValue, options: JsValue) -> Result<Vec<u8>, JsError> {
    Ok(crate::encode(protocol, &from_value::<Vec<Field>>(fields)?, &options_from(options)?)?)
}
