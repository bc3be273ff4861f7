use super::PROTOCOL;

crate::testkit::properties::protocol_properties!(&PROTOCOL;
    definitions_are_complete, examples_and_templates_are_sound, demo_is_valid_traffic, chunking_changes_nothing,
    every_truncation_tiles, damaged_and_arbitrary_bytes_tile, edited_values_survive_encoding, reshaped_frames_are_valid);
