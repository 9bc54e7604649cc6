-- For Ardour's Lua shell: session.lua FOLDER new|open [preset=NAME] [switched=URI] [roll=SECONDS] [CONTROL=VALUE]...
local folder, mode = arg[1], arg[2]
local SWITCH_NUMBER = 2 -- Among an effect's control ports, after its latency and its peak.

local function new_session()
  local session = assert(create_session(folder, "song", 48000))
  local piano = ARDOUR.LuaAPI.new_plugin_info("urn:reedbar:piano", ARDOUR.PluginType.LV2)
  assert(not piano:isnil(), "Ardour does not find the plugin")
  local midi, stereo = ARDOUR.ChanCount(ARDOUR.DataType("midi"), 1), ARDOUR.ChanCount(ARDOUR.DataType("audio"), 2)
  session:new_midi_track(midi, stereo, true, piano, nil, nil, 1, "Piano", ARDOUR.PresentationInfo.max_order,
    ARDOUR.TrackMode.Normal, false)
  return session
end

local function control_named(plugin, name)
  for number = 0, plugin:parameter_count() - 1 do
    local port, found = plugin:nth_parameter(number, false)
    if found[2] and plugin:parameter_label(port) == name then return number end
  end
  error("no control is called " .. name)
end

-- An audio track with that effect, which automation bypasses in every second half of a second.
local function add_switched_effect(session, uri)
  session:new_audio_track(1, 2, nil, 1, "Tape", ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, false)
  local effect = ARDOUR.LuaAPI.new_plugin(session, uri, ARDOUR.PluginType.LV2, "")
  assert(session:route_by_name("Tape"):add_processor_by_index(effect, 0, nil, true) == 0)
  local _, points = ARDOUR.LuaAPI.plugin_automation(effect, SWITCH_NUMBER)
  for half_seconds = 0, 19 do
    points:add(Temporal.timepos_t(24000 * half_seconds), 1 - half_seconds % 2, false, false)
  end
  local port = effect:to_insert():plugin(0):nth_parameter(SWITCH_NUMBER, false)
  local switch = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, port)
  effect:to_automatable():automation_control(switch, false):set_automation_state(ARDOUR.AutoState.Play)
end

-- Plays from there until a control of the plugin has moved by itself, then lists them all as Ardour has them.
local function roll_until_moved(session, instrument, plugin, seconds)
  local function controls()
    local lines = {}
    for number = 0, plugin:parameter_count() - 1 do
      local port, found = plugin:nth_parameter(number, false)
      if found[2] and plugin:parameter_is_input(port) then
        local id = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, port)
        local value = instrument:to_automatable():automation_control(id, false):get_value()
        lines[#lines + 1] = string.format("control %s=%.4f", plugin:parameter_label(port), value)
      end
    end
    return table.concat(lines, "\n")
  end
  local before = controls()
  session:request_locate(48000 * seconds, false, ARDOUR.LocateTransportDisposition.MustRoll,
    ARDOUR.TransportRequestSource.TRS_UI)
  local deadline = os.time() + 60
  repeat ARDOUR.LuaAPI.wait_for_process_callback(4, 20000) until controls() ~= before or os.time() > deadline
  session:request_stop(false, false, ARDOUR.TransportRequestSource.TRS_UI)
  ARDOUR.LuaAPI.wait_for_process_callback(4, 20000)
  print(controls())
end

AudioEngine:set_backend("None (Dummy)", "", "")
local session = mode == "new" and new_session() or assert(load_session(folder, "song"))
local instrument = session:route_by_name("Piano"):the_instrument()
local plugin = instrument:to_insert():plugin(0)

for i = 3, #arg do
  local name, value = arg[i]:match("(.-)=(.*)")
  if name == "preset" then
    assert(plugin:load_preset(plugin:preset_by_label(value)), "no preset is called " .. value)
  elseif name == "switched" then
    add_switched_effect(session, value)
  elseif name == "roll" then
    roll_until_moved(session, instrument, plugin, tonumber(value))
  else
    assert(ARDOUR.LuaAPI.set_processor_param(instrument, control_named(plugin, name), tonumber(value)))
  end
  ARDOUR.LuaAPI.wait_for_process_callback(4, 20000)
end

assert(session:save_state("", false, false, false, false, false) == 0)
-- Said first, since Ardour 8 may abort as it cancels its own threads.
print("session saved")
io.stdout:flush()
close_session()
