-- Decides when the lenses and marks of the visible buffers are fetched and drawn again.

local lenses = require("alp.lenses")
local marks = require("alp.marks")

local M = {}

---Changes come in bursts: a state for each open file, then a request to refresh.
local DELAY_MS = 20

local timer = assert(vim.uv.new_timer())

local function redraw()
  local seen = {}
  for _, window in ipairs(vim.api.nvim_tabpage_list_wins(0)) do
    local buffer = vim.api.nvim_win_get_buf(window)
    if not seen[buffer] then
      seen[buffer] = true
      lenses.refresh(buffer)
      marks.refresh(buffer)
    end
  end
end

function M.refresh()
  timer:start(DELAY_MS, 0, vim.schedule_wrap(redraw))
end

local function define_highlights()
  local function colour(name)
    return vim.api.nvim_get_hl(0, { name = name, link = false })
  end
  local removed = colour("Removed")
  for name, style in pairs({
    AlpRetract = { strikethrough = true, fg = removed.fg, ctermfg = removed.ctermfg },
    AlpRetractSign = { link = "Removed" },
    AlpInsert = { link = "Added" },
    AlpStale = { link = "NonText" },
    AlpStaleRetract = { strikethrough = true },
    AlpLens = { link = "Comment" },
    AlpLensSeparator = { link = "NonText" },
  }) do
    vim.api.nvim_set_hl(0, name, vim.tbl_extend("error", style, { default = true }))
  end
end

define_highlights()

local group = vim.api.nvim_create_augroup("alp.screen", {})
vim.api.nvim_create_autocmd("ColorScheme", { group = group, callback = define_highlights })
vim.api.nvim_create_autocmd(
  { "BufWinEnter", "TabEnter", "WinResized", "LspDetach" },
  { group = group, callback = M.refresh }
)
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
    local window = tonumber(event.match)
    local buffer = vim.api.nvim_win_is_valid(window) and vim.api.nvim_win_get_buf(window)
    if buffer and marks.follow_view(buffer) then
      M.refresh()
    end
    if buffer and vim.v.event[event.match].topline < 0 then
      lenses.show_top(buffer)
    end
  end,
})

return M
