-- Decides when the lenses and marks of the visible buffers are fetched and drawn again.

local lenses = require("alp.lenses")
local marks = require("alp.marks")

local M = {}

---Changes come in bursts: a state for each open file, then a request to refresh.
local DELAY_MS = 20

local timer = assert(vim.uv.new_timer())

local function redraw()
  local windows_of = vim.defaulttable()
  for _, window in ipairs(vim.api.nvim_tabpage_list_wins(0)) do
    table.insert(windows_of[vim.api.nvim_win_get_buf(window)], window)
  end
  for buffer, windows in pairs(windows_of) do
    marks.refresh(buffer, windows)
    lenses.refresh(buffer)
  end
end

function M.refresh()
  timer:start(DELAY_MS, 0, vim.schedule_wrap(redraw))
end

local function define_highlights()
  local function colour(name)
    return vim.api.nvim_get_hl(0, { name = name, link = false })
  end
  local removed, info = colour("Removed"), colour("DiagnosticInfo")
  for name, style in pairs({
    AlpRetract = { strikethrough = true, fg = removed.fg, ctermfg = removed.ctermfg },
    AlpRetractSign = { link = "Removed" },
    AlpInsert = { link = "Added" },
    AlpStale = { link = "NonText" },
    AlpStaleRetract = { strikethrough = true },
    AlpLens = { italic = true, fg = info.fg, ctermfg = info.ctermfg },
    AlpLensSeparator = { link = "NonText" },
  }) do
    vim.api.nvim_set_hl(0, name, vim.tbl_extend("error", style, { default = true }))
  end
end

define_highlights()

local group = vim.api.nvim_create_augroup("alp.screen", {})
vim.api.nvim_create_autocmd("ColorScheme", { group = group, callback = define_highlights })
vim.api.nvim_create_autocmd(
  { "BufWinEnter", "TabEnter", "LspDetach" },
  { group = group, callback = M.refresh }
)
vim.api.nvim_create_autocmd("BufWinEnter", {
  group = group,
  callback = function(event)
    vim.schedule(function()
      lenses.show_top(event.buf)
    end)
  end,
})
vim.api.nvim_create_autocmd("LspNotify", {
  group = group,
  callback = function(event)
    if vim.startswith(event.data.method, "textDocument/") then
      M.refresh()
    end
  end,
})
vim.api.nvim_create_autocmd("WinScrolled", {
  group = group,
  callback = function(event)
    local buffer = vim.fn.winbufnr(tonumber(event.match))
    if vim.v.event[event.match].topline < 0 then
      lenses.show_top(buffer)
    end
    M.refresh()
  end,
})

return M
