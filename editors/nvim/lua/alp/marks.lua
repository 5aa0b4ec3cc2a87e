-- Draws the shown repair as a diff in place: struck-through facts and virtual lines.

local layout = require("alp.layout")
local server = require("alp.client")

local M = {}

---@class alp.Marks the answer of `alp.marks` in docs/protocol.md
---@field stale boolean
---@field truncated boolean
---@field retract { range: lsp.Range }[]
---@field insert { position: lsp.Position, verb: string, text: string }[]
---@field loads { position: lsp.Position, text: string }[]

local LINES_BEYOND_VIEW = 100

local namespace = vim.api.nvim_create_namespace("alp.marks")

---@param buffer integer
local function clear(buffer)
  if vim.api.nvim_buf_is_loaded(buffer) then
    vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  end
end

---@param buffer integer
---@param marks alp.Marks
---@param encoding string
local function draw(buffer, marks, encoding)
  local function column(position)
    local line = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, false)[1]
    return vim.str_byteindex(line or "", encoding, position.character, false)
  end

  clear(buffer)
  for _, mark in ipairs(marks.retract) do
    local from, to = mark.range.start, mark.range["end"]
    vim.api.nvim_buf_set_extmark(buffer, namespace, from.line, column(from), {
      end_row = to.line,
      end_col = column(to),
      hl_group = marks.stale and "AlpStaleRetract" or "AlpRetract",
      -- A terminal without strike-through still shows this.
      sign_text = "-",
      sign_hl_group = marks.stale and "AlpStale" or "AlpRetractSign",
      strict = false,
    })
  end
  for _, mark in ipairs(marks.loads or {}) do
    vim.api.nvim_buf_set_extmark(buffer, namespace, mark.position.line, column(mark.position), {
      virt_text = { { " " .. mark.text, marks.stale and "AlpStale" or "AlpRetractSign" } },
      virt_text_pos = "inline",
      strict = false,
    })
  end
  local width = layout.width(buffer)
  for _, mark in ipairs(marks.insert) do
    local text = ("%s %s"):format(mark.verb == "insert" and "+" or mark.verb, mark.text)
    vim.api.nvim_buf_set_extmark(buffer, namespace, mark.position.line, column(mark.position), {
      virt_lines = layout.wrap({ { text, marks.stale and "AlpStale" or "AlpInsert" } }, width),
      strict = false,
    })
  end
end

---@param windows integer[]
---@return lsp.Range
local function lines_around(windows)
  local first, last = math.huge, 0
  for _, window in ipairs(windows) do
    first = math.min(first, math.max(0, vim.fn.line("w0", window) - LINES_BEYOND_VIEW))
    last = math.max(last, vim.fn.line("w$", window) + LINES_BEYOND_VIEW)
  end
  return { start = { line = first, character = 0 }, ["end"] = { line = last, character = 0 } }
end

---Draws the marks in and near the view. The range also tells the server where lenses are wanted.
---@param buffer integer
---@param windows integer[] those that show the buffer
function M.refresh(buffer, windows)
  if not server.get(buffer) then
    return clear(buffer)
  end
  local tick = vim.b[buffer].changedtick
  server.call(buffer, "marks", { range = lines_around(windows) }, function(marks, client)
    if not vim.api.nvim_buf_is_loaded(buffer) or vim.b[buffer].changedtick ~= tick then
      return
    end
    local current = vim.api.nvim_get_current_win()
    if marks.truncated and #windows > 1 and vim.list_contains(windows, current) then
      M.refresh(buffer, { current })
    else
      draw(buffer, marks, client.offset_encoding)
    end
  end, function()
    clear(buffer)
  end)
end

return M
