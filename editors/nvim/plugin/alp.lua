-- Makes Neovim know ALP. Everything else loads when a file or command needs it.

if vim.g.loaded_alp then
  return
end
vim.g.loaded_alp = true

if vim.fn.has("nvim-0.11") == 0 then
  vim.notify("alp: the plugin needs Neovim 0.11 or later", vim.log.levels.ERROR)
  return
end

-- Some plugin managers add only a repository's top folder; sourcing this file is then enough.
if #vim.api.nvim_get_runtime_file("lua/alp/init.lua", false) == 0 then
  vim.opt.runtimepath:append(vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h"))
end

vim.filetype.add({ extension = { alp = "alp" } })

-- A plugin that is loaded late finds files open already.
for _, buffer in ipairs(vim.fn.getbufinfo({ bufloaded = 1 })) do
  if vim.v.vim_did_enter == 1 and vim.endswith(buffer.name, ".alp") then
    vim.bo[buffer.bufnr].filetype = "alp"
  end
end

vim.api.nvim_create_user_command("Alp", function(call)
  require("alp.command").run(call.fargs)
end, {
  nargs = "*",
  desc = "Compute, browse and apply repairs",
  complete = function(lead, line, column)
    return require("alp.command").complete(lead, line:sub(1, column))
  end,
})

for name, subcommand in pairs({
  ["compute"] = "compute",
  ["next-conflict"] = "next",
  ["previous-conflict"] = "previous",
  ["next-option"] = "next-option",
  ["previous-option"] = "previous-option",
  ["pick"] = "pick",
  ["apply"] = "apply",
  ["why"] = "why",
  ["lens"] = "lens",
}) do
  vim.keymap.set("n", ("<Plug>(alp-%s)"):format(name), ("<Cmd>Alp %s<CR>"):format(subcommand))
end
