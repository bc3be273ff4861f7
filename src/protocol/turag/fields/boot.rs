//! The BMaX bootloader.

use crate::model::Role::{Address, Control, Payload};
use crate::model::{FieldDef, Wire};

pub static BOOT_BROADCAST: FieldDef = FieldDef::new(
    "turag.boot_broadcast",
    "Bootloader broadcast",
    Control,
    Wire::U8,
    "Switches all devices between their program and their bootloader.",
)
.codes(&[(0xa1, "enter bootloader"), (0xaf, "start program")]);
pub static BOOT_COMMAND: FieldDef =
    FieldDef::new("turag.boot_command", "Bootloader command", Control, Wire::U8, "What the bootloader is asked.")
        .codes(&[
            (1, "MCU ID"),
            (2, "unlock"),
            (3, "MCU name"),
            (4, "MCU name length"),
            (0x11, "page size"),
            (0x12, "fuses"),
            (0x13, "flash size"),
            (0x14, "revision"),
            (0x16, "send reset vector"),
            (0x17, "commit reset vector"),
            (0x18, "reset vector address"),
            (0xaa, "write flash"),
            (0xab, "read flash"),
        ]);
pub static MCU_ID: FieldDef = FieldDef::new(
    "turag.mcu_id",
    "MCU ID",
    Payload,
    Wire::U16_LE,
    "Identifies the microcontroller; 0xFFFF means that its name has to be asked for.",
)
.hex();
pub static UNLOCK_CODE: FieldDef =
    FieldDef::new("turag.unlock_code", "Unlock code", Control, Wire::U16_LE, "Must be 0x4266.").hex();
pub static UNLOCK_RESULT: FieldDef = FieldDef::new(
    "turag.unlock_result",
    "Result",
    Control,
    Wire::U8,
    "Whether the bootloader now allows writing; here 0 is success.",
)
.codes(&[(0, "unlocked"), (1, "refused")]);
pub static MCU_NAME: FieldDef =
    FieldDef::new("turag.mcu_name", "MCU name", Payload, Wire::Text, "The microcontroller's name.");
pub static FUSE_LOW: FieldDef =
    FieldDef::new("turag.fuse_low", "Low fuse", Payload, Wire::U8, "The low fuse byte of an ATmega.").hex();
pub static FUSE_HIGH: FieldDef =
    FieldDef::new("turag.fuse_high", "High fuse", Payload, Wire::U8, "The high fuse byte of an ATmega.").hex();
pub static FUSE_EXTENDED: FieldDef =
    FieldDef::new("turag.fuse_extended", "Extended fuse", Payload, Wire::U8, "The extended fuse byte of an ATmega.")
        .hex();
pub static FUSE_MASK: FieldDef = FieldDef::new(
    "turag.fuse_mask",
    "Fuses present",
    Control,
    Wire::U8,
    "Which of the seven fuse bytes this XMEGA has.",
)
.hex();
pub static FUSE: FieldDef = FieldDef::new("turag.fuse", "Fuse", Payload, Wire::U8, "One fuse byte of an XMEGA.").hex();
pub static FLASH_PART: FieldDef =
    FieldDef::new("turag.flash_part", "Part", Control, Wire::U8, "Which size is asked for.")
        .codes(&[(0, "total"), (1, "writable")]);
pub static FLASH_SIZE: FieldDef = FieldDef::new(
    "turag.flash_size",
    "Flash size",
    Payload,
    Wire::U32_LE,
    "The size of the flash, or of its writable part.",
)
.unit("bytes");
pub static REVISION: FieldDef =
    FieldDef::new("turag.revision", "Revision", Payload, Wire::U8, "The chip revision of an XMEGA; 0 is A.");
pub static STACK: FieldDef = FieldDef::new(
    "turag.stack",
    "Stack pointer",
    Payload,
    Wire::U32_LE,
    "The initial stack pointer of an STM32 program.",
)
.hex();
pub static RESET_HANDLER: FieldDef =
    FieldDef::new("turag.reset_handler", "Reset handler", Payload, Wire::U32_LE, "Where an STM32 program starts.")
        .hex();
pub static FLASH_ADDRESS: FieldDef =
    FieldDef::new("turag.flash_address", "Flash address", Address, Wire::U32_LE, "A place in the flash.").hex();
pub static BOOT_STATUS: FieldDef =
    FieldDef::new("turag.boot_status", "Status", Control, Wire::U8, "How the bootloader's operation went.").codes(&[
        (0, "success"),
        (0xfa, "bad size"),
        (0xfb, "bad address"),
        (0xfc, "not supported"),
        (0xfd, "verify or flash failed"),
        (0xfe, "mismatch"),
    ]);
