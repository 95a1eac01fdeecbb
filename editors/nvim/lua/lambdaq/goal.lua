-- The goal view: a side window that asks the server about the place of the cursor.
local keys = require("lambdaq.keys")
local server = require("lambdaq.server")

local M = {}

local TITLE = "Goal   e entry   [g ]g calls   q close"
local OUTSIDE = "Put the cursor in a definition to see its goal and its state."
-- Longer than the time between the repeats of a key that is held down.
local REST_MILLISECONDS = 120
local MAX_COLUMNS = 60
local MARK = vim.api.nvim_create_namespace("lambdaq.place")

vim.api.nvim_set_hl(0, "LambdaqPlace", { link = "LspReferenceText", default = true })

local pane = require("lambdaq.pane").new("lambdaq://goal", "lambdaq-goal", function()
  return { split = "right", width = math.min(MAX_COLUMNS, math.floor(vim.o.columns / 2)) }
end)
local requests = require("lambdaq.requests").new()
local group = vim.api.nvim_create_augroup("lambdaq.goal", {})

--- Where the cursor last was in a program.
---@type { buffer: integer, uri: string, cursor: integer[], tick: integer }?
local place
--- The answer on show.
---@type table?
local goal
--- By URI, the entry and the call that the user has chosen, and in which definition.
---@type table<string, { definition: string?, entry: string?, call: integer }>
local choices = {}

local function unmark()
  if place and vim.api.nvim_buf_is_loaded(place.buffer) then
    vim.api.nvim_buf_clear_namespace(place.buffer, MARK, 0, -1)
  end
end

local function line_at(row)
  return vim.fn.getbufoneline(place.buffer, row + 1)
end

local function show(answer, encoding)
  goal = answer and not answer.error and answer or nil
  pane:show(answer and answer.text or OUTSIDE)
  unmark()
  if goal and vim.api.nvim_buf_is_loaded(place.buffer) then
    local function point(at)
      return { at.line, vim.str_byteindex(line_at(at.line), encoding, at.character, false) }
    end
    local range = goal.place.range
    vim.hl.range(place.buffer, MARK, "LambdaqPlace", point(range.start), point(range["end"]))
  end
end

--- In another definition the chosen call means nothing, and the entry only if it gets there.
local function refresh()
  requests:cancel()
  pane:dim()
  local client = server.attached_to(place.buffer)
  if not client then
    return show({ error = true, text = "There is no language server for this file." })
  end
  local row, column, encoding = place.cursor[1] - 1, place.cursor[2], client.offset_encoding
  local character = vim.str_utfindex(line_at(row), encoding, column, false)
  local function ask(entry, call, on_answer)
    local position = { line = row, character = character }
    local argument = { uri = place.uri, position = position, entry = entry, call = call }
    local request = { command = "lambdaq.goal", argument = argument, buffer = place.buffer }
    request.is_quiet = true
    requests:send(client, request, on_answer)
  end
  local function finish(answer)
    show(answer, encoding)
  end
  local choice = choices[place.uri] or { call = 0 }
  ask(choice.entry, choice.call, function(answer)
    if not answer or answer.error then
      return finish(answer)
    end
    choice.definition = choice.definition or answer.definition
    local entry = answer.calls > 0 and choice.entry or nil
    if answer.definition == choice.definition or (entry == choice.entry and choice.call == 0) then
      return finish(answer)
    end
    choice.call = 0
    ask(entry, 0, finish)
  end)
end

local function note_cursor()
  local buffer, before = vim.api.nvim_get_current_buf(), place
  if before and before.buffer ~= buffer then
    unmark()
  end
  local cursor, tick = vim.api.nvim_win_get_cursor(0), vim.b.changedtick
  place = { buffer = buffer, uri = vim.uri_from_bufnr(buffer), cursor = cursor, tick = tick }
  return before
end

local function follow()
  if not server.attached_to(0) then
    return
  end
  local before = note_cursor()
  if before.buffer == place.buffer and before.tick ~= place.tick then
    M.outdate(place.uri)
  elseif not vim.deep_equal(before, place) then
    -- It is dimmed only when the request goes, or each step of the cursor would make it blink.
    requests:postpone(refresh, REST_MILLISECONDS)
  end
end

local function on_close()
  requests:cancel()
  vim.api.nvim_clear_autocmds({ group = group })
  unmark()
  place, goal, choices = nil, nil, {}
end

function M.outdate(uri)
  if place and place.uri == uri then
    pane:dim()
    requests:postpone(refresh)
  end
end

---@param entry string? Without one, the server chooses.
local function choose(entry, call)
  choices[place.uri] = { definition = goal and goal.definition, entry = entry, call = call }
  refresh()
end

---@param entry string? any expression
function M.open(entry)
  if server.attached_to(0) then
    note_cursor()
  elseif not place then
    return vim.notify("lambdaQ: " .. server.explain_absence(0), vim.log.levels.WARN)
  end
  local window = pane:open(TITLE, on_close)
  for _, option in ipairs({ "wrap", "linebreak", "breakindent", "winfixwidth" }) do
    vim.wo[window][0][option] = true
  end
  keys.add_to_goal(pane.buffer)
  vim.api.nvim_clear_autocmds({ group = group })
  local moves = { "CursorMoved", "CursorMovedI", "BufEnter", "LspAttach" }
  vim.api.nvim_create_autocmd(moves, { group = group, callback = follow })
  if entry then
    choices[place.uri] = { entry = entry, call = 0 }
  end
  refresh()
end

function M.close()
  pane:close()
end

local function require_goal()
  if not goal then
    vim.notify("lambdaQ: no goal is showing. Use :LambdaqGoal in a definition.")
  end
  return goal
end

--- Shows a later or an earlier visit of the place.
function M.page(step)
  if not require_goal() then
    return
  end
  local last = goal.more and math.huge or math.max(goal.calls - 1, 0)
  local chosen = (choices[place.uri] or {}).entry
  -- A second key may come before the answer, and must count from here.
  goal.call = math.max(0, math.min(goal.call + step, last))
  choose(chosen == goal.entry and chosen or nil, goal.call)
end

--- What reaches the definition on show, and begins as typed.
function M.entries(typed)
  return vim.tbl_filter(function(entry)
    return vim.startswith(entry, typed)
  end, goal and goal.entries or {})
end

function M.choose_entry()
  if not require_goal() then
    return
  end
  local TYPED, AUTOMATIC = "Type an expression…", "Automatic"
  local offers = vim.list_extend(M.entries(""), { TYPED, AUTOMATIC })
  local default = type(goal.entry) == "string" and goal.entry or ""
  local function take(entry)
    if place and entry and vim.trim(entry) ~= "" then
      choose(entry ~= AUTOMATIC and entry or nil, 0)
    end
  end
  vim.ui.select(offers, { prompt = "Reach " .. goal.definition .. " from:" }, function(offer)
    if offer == TYPED then
      vim.ui.input({ prompt = "Entry: ", default = default }, take)
    else
      take(offer)
    end
  end)
end

return M
