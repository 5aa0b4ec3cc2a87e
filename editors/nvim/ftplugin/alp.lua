-- Sets up a buffer of ALP text: options, highlighting and the server.

if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

local buffer = vim.api.nvim_get_current_buf()

vim.bo.commentstring = "% %s"
vim.bo.comments = ":%,s1:/*,mb:*,ex:*/"
vim.bo.indentexpr = "v:lua.require'alp.indent'.of(v:lnum)"
vim.bo.indentkeys = "!^F,o,O"
vim.wo[0][0].foldexpr = "v:lua.vim.treesitter.foldexpr()"
vim.b.undo_ftplugin = "setlocal commentstring< comments< indentexpr< indentkeys< foldexpr<"
  .. " | call v:lua.vim.treesitter.stop()"

require("alp.parser").highlight(buffer)
require("alp.client").start(buffer)
