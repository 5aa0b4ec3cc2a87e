-- Shows the server's lenses on lines of their own; after the text, a repair would not fit.

local layout = require("alp.layout")
local notify = require("alp.notify")
local server = require("alp.client")

local M = {}

local namespace = vim.api.nvim_create_namespace("alp.lenses")

---@type table<integer, lsp.CodeLens[]>
local by_buffer = {}

---@param buffer integer
---@return integer lines that the lenses above the first line take
local function top_height(buffer)
  local mark = vim.api.nvim_buf_get_extmarks(buffer, namespace, 0, { 0, -1 }, { details = true })[1]
  return mark and #mark[4].virt_lines or 0
end

---@param buffer integer
---@param lenses lsp.CodeLens[]
local function draw(buffer, lenses)
  local rows = {}
  for _, lens in ipairs(lenses) do
    local row = lens.range.start.line
    if rows[row] then
      table.insert(rows[row], { " │ ", "AlpLensSeparator" })
    end
    rows[row] = rows[row] or {}
    table.insert(rows[row], { lens.command.title, "AlpLens" })
  end

  local top_before = top_height(buffer)
  by_buffer[buffer] = #lenses > 0 and lenses or nil
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  local width = layout.width(buffer)
  for row, chunks in pairs(rows) do
    vim.api.nvim_buf_set_extmark(buffer, namespace, row, 0, {
      virt_lines = layout.wrap(chunks, width),
      virt_lines_above = true,
      strict = false,
    })
  end
  if top_height(buffer) ~= top_before then
    M.show_top(buffer)
  end
end

---@param buffer integer
function M.refresh(buffer)
  local client = server.get(buffer)
  if not client or vim.bo[buffer].filetype ~= "alp" then
    return by_buffer[buffer] and draw(buffer, {})
  end
  -- From 0.12, Neovim can draw lenses itself, and would draw each a second time.
  if vim.lsp.codelens.is_enabled and vim.lsp.codelens.is_enabled({ bufnr = buffer }) then
    vim.lsp.codelens.enable(false, { bufnr = buffer })
  end
  local tick = vim.b[buffer].changedtick
  local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  client:request("textDocument/codeLens", params, function(failure, lenses)
    if failure or not vim.api.nvim_buf_is_loaded(buffer) or vim.b[buffer].changedtick ~= tick then
      return
    end
    lenses = server.without_nulls(lenses) or {}
    draw(buffer, lenses)
    if vim.fn.has("nvim-0.12") == 0 then
      -- So that a user's mapping of vim.lsp.codelens.run() works too.
      vim.lsp.codelens.save(lenses, buffer, client.id)
    end
  end, buffer)
end

---Neovim leaves virtual lines above a file's first line out of view unless it is scrolled to them.
---@param buffer integer
function M.show_top(buffer)
  for _, window in ipairs(by_buffer[buffer] and vim.fn.win_findbuf(buffer) or {}) do
    vim.api.nvim_win_call(window, function()
      if vim.fn.line("w0") == 1 then
        vim.fn.winrestview({ topfill = top_height(buffer) })
      end
    end)
  end
end

---Runs a lens of the cursor's line, asking which if there are several.
function M.run()
  local buffer, row = vim.api.nvim_get_current_buf(), vim.fn.line(".") - 1
  local commands = {}
  for _, lens in ipairs(by_buffer[buffer] or {}) do
    if lens.range.start.line == row and lens.command.command ~= "" then
      table.insert(commands, lens.command)
    end
  end

  local function run(command)
    local client = server.get(buffer)
    if command and client then
      client:exec_cmd(command, { bufnr = buffer }, function(refusal)
        return refusal and notify.warn(refusal.message)
      end)
    end
  end
  if #commands == 0 then
    notify.warn("no lens stands above this line")
  elseif #commands == 1 then
    run(commands[1])
  else
    vim.ui.select(commands, {
      prompt = "Run",
      format_item = function(command)
        return command.title
      end,
    }, run)
  end
end

return M
