-- Finds the tree-sitter parser, or builds it from the checkout.

local notify = require("alp.notify")
local paths = require("alp.paths")

local M = {}

---A larger file's syntax tree would slow every keystroke, so it gets the server's colours alone.
local MAX_BYTES = 1024 * 1024

---Those who wait for the build under way.
---@type fun(problem: string?)[]
local waiting = {}

---@param folder string
---@return string[]
local function c_files(folder)
  local files = {}
  for name in vim.fs.dir(folder) do
    if name:match("%.c$") then
      table.insert(files, folder .. "/" .. name)
    end
  end
  return files
end

---The name holds a hash of the sources, so that updating the plugin rebuilds the parser.
---@param sources string[]
---@return string
local function library_for(sources)
  local text = {}
  for _, source in ipairs(sources) do
    vim.list_extend(text, vim.fn.readfile(source))
  end
  local hash = vim.fn.sha256(table.concat(text, "\n")):sub(1, 16)
  return ("%s/alp/parser-%s.so"):format(vim.fn.stdpath("cache"), hash)
end

---@param library string
---@return string? problem
local function load(library)
  local ran, loaded, problem = pcall(vim.treesitter.language.add, "alp", { path = library })
  if not (ran and loaded) then
    return ("%s does not load: %s"):format(library, ran and problem or loaded)
  end
end

---@param folder string
---@param library string
---@param done fun(problem: string?)
local function build(folder, library, done)
  local compiler = vim.iter({ vim.env.CC or "cc", "gcc", "clang" }):find(function(name)
    return vim.fn.executable(name) == 1
  end)
  if not compiler then
    return done("highlighting needs a C compiler to build the parser. Install one, or set $CC.")
  end

  -- Another Neovim must never load a half-written library.
  local unfinished = ("%s.%d"):format(library, vim.uv.os_getpid())
  vim.fn.mkdir(vim.fs.dirname(library), "p")
  local command = { compiler, "-shared", "-fPIC", "-O1", "-I", folder, "-o", unfinished }
  vim.system(
    vim.list_extend(command, c_files(folder)),
    { text = true },
    vim.schedule_wrap(function(result)
      if result.code ~= 0 then
        return done("the parser did not compile:\n" .. result.stderr)
      end
      vim.uv.fs_rename(unfinished, library)
      done(load(library))
    end)
  )
end

---Calls back once the parser is loaded, or with the reason why it cannot be.
---@param callback fun(problem: string?)
function M.ensure(callback)
  local ran, found = pcall(vim.treesitter.language.add, "alp")
  if ran and found then
    return callback()
  end

  local checkout = paths.checkout()
  if not checkout then
    return callback(("%s/parser/alp.so is missing. Install the plugin again."):format(paths.plugin))
  end
  local folder = checkout .. "/tree-sitter-alp/src"
  local library = library_for(c_files(folder))
  if vim.uv.fs_stat(library) and not load(library) then
    return callback()
  end

  table.insert(waiting, callback)
  if #waiting == 1 then
    build(folder, library, function(problem)
      local callbacks = waiting
      waiting = {}
      for _, waiter in ipairs(callbacks) do
        waiter(problem)
      end
    end)
  end
end

---@param buffer integer
function M.highlight(buffer)
  if vim.api.nvim_buf_get_offset(buffer, vim.api.nvim_buf_line_count(buffer)) > MAX_BYTES then
    return
  end
  M.ensure(function(problem)
    if problem then
      notify.once(problem)
    elseif vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == "alp" then
      vim.treesitter.start(buffer, "alp")
    end
  end)
end

return M
