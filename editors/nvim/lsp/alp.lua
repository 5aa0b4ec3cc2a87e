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
    experimental = {
      alp = { state = true, marks = true, loads = true, documents = true, open = true },
    },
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
    ["alp/open"] = function(_, params, context)
      require("alp.edits").share(params.uris, context.client_id)
      return vim.NIL
    end,
    ["workspace/applyEdit"] = function(failure, params, context)
      local edits = require("alp.edits")
      local outdated = edits.outdated(params.edit)
      if outdated then
        return { applied = false, failureReason = outdated .. " has just changed." }
      end
      local outcome = vim.lsp.handlers["workspace/applyEdit"](failure, params, context)
      edits.mention_hidden()
      return outcome
    end,
    ["window/showMessage"] = function(_, params, context)
      local notify = require("alp.notify")
      local is_news = params.type >= vim.lsp.protocol.MessageType.Info
      require("alp.edits").reload(context.client_id)
      return (is_news and notify.info or notify.warn)(params.message)
    end,
  },
}
