//! What `framescope.js`, the JavaScript API, calls. That file documents it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_wasm_bindgen::{Serializer, from_value};
use wasm_bindgen::prelude::{JsError, JsValue, wasm_bindgen};

use crate::{Field, Options};

#[derive(Deserialize)]
struct ScriptOptions {
    protocol: String,
    input: String,
    filter: String,
    settings: BTreeMap<String, String>,
}

fn options_from(options: JsValue) -> Result<Options, JsError> {
    let ScriptOptions { protocol, input, filter, settings } = from_value(options)?;
    let options = Options::new().protocol(&protocol).input(&input).filter(&filter);
    Ok(settings.iter().fold(options, |options, (key, value)| options.set(key, value)))
}

#[wasm_bindgen(js_name = decodeRows)]
pub fn decode_rows(input: &[u8], options: JsValue) -> Result<JsValue, JsError> {
    Ok(crate::decode(input, &options_from(options)?)?.serialize(&Serializer::json_compatible())?)
}

#[wasm_bindgen(js_name = encodeFields)]
pub fn encode_fields(protocol: &str, fields: JsValue, options: JsValue) -> Result<Vec<u8>, JsError> {
    Ok(crate::encode(protocol, &from_value::<Vec<Field>>(fields)?, &options_from(options)?)?)
}
