-- A Wireshark dissector for BayEOS data frames, as a user would write it: the peer in benches/native.js.
local bayeos = Proto("bayeos", "BayEOS")
local frame_type = ProtoField.uint8("bayeos.type", "Frame type", base.HEX, { [1] = "Data" })
local value_type = ProtoField.uint8("bayeos.value_type", "Value type", base.HEX)
local offset = ProtoField.uint8("bayeos.offset", "Channel offset")
local index = ProtoField.uint8("bayeos.index", "Channel")
local float = ProtoField.float("bayeos.float", "Value")
local integer = ProtoField.int32("bayeos.integer", "Value")
local byte = ProtoField.uint8("bayeos.byte", "Value")
bayeos.fields = { frame_type, value_type, offset, index, float, integer, byte }

local DATA, WITH_OFFSET, INDEXED = 1, 0, 4
local FORMATS = { { float, 4 }, { integer, 4 }, { integer, 2 }, { byte, 1 } }

function bayeos.dissector(bytes, _, root)
  local tree, length, head = root:add(bayeos, bytes()), bytes:len(), bytes(0, 1)
  tree:add(frame_type, head)
  if head:uint() ~= DATA or length < 2 then return end
  local layout = bytes(1, 1)
  tree:add(value_type, layout)
  local code, at = layout:uint(), 2
  local mode, format = math.floor(code / 16), FORMATS[code % 16]
  if not format then return end
  if mode == WITH_OFFSET then
    tree:add(offset, bytes(at, 1))
    at = at + 1
  end
  local field, size = format[1], format[2]
  while at + size <= length do
    if mode == INDEXED then
      tree:add(index, bytes(at, 1))
      at = at + 1
    end
    tree:add_le(field, bytes(at, size))
    at = at + size
  end
end

DissectorTable.get("wtap_encap"):add(wtap_encaps.USER0, bayeos)
