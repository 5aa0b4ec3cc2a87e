-- How Neovim talks to the server. `vim.lsp.config("alp", { ... })` adds to this.

local function redraw()
  require("alp.screen").refresh()
  return vim.NIL
end

---@type vim.lsp.Config
return {
  filetypes = { "alp" },
  capabilities = {
    workspace = { codeLens = { refreshSupport = true } },
    experimental = { alp = { state = true, marks = true, documents = true } },
  },
  handlers = {
    -- Neovim 0.11 has no handler of its own for this request.
    ["workspace/codeLens/refresh"] = redraw,
    ["alp/state"] = function(_, state)
      require("alp.client").remember(state)
      redraw()
    end,
    ["alp/document"] = function(_, document)
      require("alp.documents").show(document)
    end,
    ["workspace/applyEdit"] = function(...)
      local outcome = vim.lsp.handlers["workspace/applyEdit"](...)
      require("alp.client").mention_hidden_edits()
      return outcome
    end,
  },
}
