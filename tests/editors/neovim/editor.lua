-- Drives a real Neovim in a clean profile: keys go in, and the screen comes out.

local Editor = {}
Editor.__index = Editor

Editor.root =
  vim.fs.normalize(vim.fs.abspath(debug.getinfo(1, "S").source:sub(2)) .. "/../../../..")
Editor.plugin = vim.env.ALP_PLUGIN or Editor.root .. "/editors/nvim"

-- Only a failure waits this long.
local PATIENCE_MS = tonumber(vim.env.ALP_PATIENCE_MS) or 60000

-- Shared, so that the parser is built once.
local cache = vim.fn.tempname()

local started = {}

function Editor.example(name)
  return table.concat(vim.fn.readfile(Editor.root .. "/examples/" .. name), "\n")
end

function Editor.eventually(check)
  local passed, problem
  vim.wait(PATIENCE_MS, function()
    passed, problem = pcall(check)
    return passed
  end, 30)
  assert(passed, problem)
end

function Editor.same(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(("expected %s, got %s"):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

function Editor.stop_all()
  for _, editor in ipairs(started) do
    vim.fn.jobstop(editor.job)
  end
  started = {}
end

-- `files` maps names to text. `init` is the user's configuration, in place of the usual one.
function Editor.start(files, init, env)
  local home = vim.fn.tempname()
  vim.fn.mkdir(home, "p")
  local self = setmetatable({ home = home }, Editor)
  for name, text in pairs(files) do
    self:write(name, text)
  end
  self:write(
    "init.lua",
    table.concat({
      "vim.o.columns, vim.o.lines, vim.o.swapfile = 110, 50, false",
      "vim.g.notes = {}",
      "vim.notify = function(note) vim.g.notes = vim.list_extend(vim.g.notes, { note }) end",
      "vim.g.alp_server = vim.env.ALP_SERVER",
      init or ("vim.opt.runtimepath:append(%q)"):format(Editor.plugin),
    }, "\n")
  )

  local profile = { XDG_CACHE_HOME = cache }
  for _, kind in ipairs({ "CONFIG", "DATA", "STATE" }) do
    profile[("XDG_%s_HOME"):format(kind)] = home .. "/" .. kind
  end
  self.job = vim.fn.jobstart({ vim.v.progpath, "--embed", "--headless", "-u", "init.lua" }, {
    rpc = true,
    cwd = home,
    env = vim.tbl_extend("force", profile, env or {}),
  })
  table.insert(started, self)
  return self
end

function Editor:write(name, text)
  vim.fn.writefile(vim.split(text, "\n"), self.home .. "/" .. name)
end

function Editor:read(name)
  return table.concat(vim.fn.readfile(self.home .. "/" .. name), "\n")
end

function Editor:lua(code, ...)
  return vim.rpcrequest(self.job, "nvim_exec_lua", code, { ... })
end

function Editor:command(line)
  vim.rpcrequest(self.job, "nvim_command", line)
end

function Editor:keys(keys)
  vim.rpcrequest(self.job, "nvim_input", keys)
end

function Editor:open(name)
  self:command("edit " .. vim.fn.fnameescape(name))
  self:shows("Compute repairs")
  return self
end

-- Makes the next picker take the item that holds this text.
function Editor:will_pick(text)
  self:lua(
    [[
    local text = ...
    vim.ui.select = function(items, options, on_choice)
      for index, item in ipairs(items) do
        if options.format_item(item):find(text, 1, true) then return on_choice(item, index) end
      end
      error("no item holds " .. text)
    end]],
    text
  )
end

function Editor:screen()
  return self:lua([[
    vim.cmd.redraw()
    local rows = {}
    for row = 1, vim.o.lines do
      local cells = {}
      for column = 1, vim.o.columns do cells[column] = vim.fn.screenstring(row, column) end
      rows[row] = table.concat(cells):gsub("%s+$", "")
    end
    return table.concat(rows, "\n")]])
end

function Editor:text()
  return self:lua("return table.concat(vim.fn.getline(1, '$'), '\\n')")
end

function Editor:line()
  return self:lua("return vim.fn.getline('.')")
end

-- The pieces of the current buffer that are struck through as retractions.
function Editor:struck()
  return self:lua([[
    local pieces = {}
    for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })) do
      local to = mark[4]
      if to.hl_group == "AlpRetract" and vim.api.nvim_get_hl(0, { name = to.hl_group }).strikethrough then
        table.insert(pieces, vim.api.nvim_buf_get_text(0, mark[2], mark[3], to.end_row, to.end_col, {})[1])
      end
    end
    return pieces]])
end

function Editor:diagnostics()
  return self:lua("return vim.tbl_map(function(d) return d.code end, vim.diagnostic.get(0))")
end

local function holds(read, text, wanted)
  Editor.eventually(function()
    local all = read()
    local message = ("%q should%s be in:\n%s"):format(text, wanted and "" or " not", all)
    assert((all:find(text, 1, true) ~= nil) == wanted, message)
  end)
end

function Editor:shows(text)
  holds(function()
    return self:screen()
  end, text, true)
end

function Editor:hides(text)
  holds(function()
    return self:screen()
  end, text, false)
end

function Editor:says(text)
  holds(function()
    return self:lua("return table.concat(vim.g.notes, '\\n')")
  end, text, true)
end

-- Waits until the method of this name returns the expected value.
function Editor:has(method, expected)
  Editor.eventually(function()
    Editor.same(self[method](self), expected)
  end)
end

return Editor
