-- The :Faultline command, and the summary for status lines.

local results = require("faultline.results")
local server = require("faultline.server")

local M = {}

---@param name string
---@param finish? fun(status: faultline.Status)
---@return fun(buffer: integer)
local function executing(name, finish)
  return function(buffer)
    server.execute(buffer, name, finish)
  end
end

---@type table<string, fun(buffer: integer)>
local subcommands = {
  run = executing("run", results.tell),
  refine = executing("refine"),
  next = executing("next"),
  previous = executing("previous"),
  show = executing("show"),
  cancel = executing("cancel"),
  diagnoses = executing("status", results.list_diagnoses),
  failures = executing("status", results.list_failures),
  diff = executing("status", results.compare),
  tests = executing("createTests"),
  add = require("faultline.add_test").start,
}

---@param typed string
---@return string[]
function M.complete(typed)
  local names = vim.tbl_filter(function(name)
    return vim.startswith(name, typed)
  end, vim.tbl_keys(subcommands))
  table.sort(names)
  return names
end

---@param name string a subcommand, or the number of a diagnosis; "run" if empty
function M.command(name)
  name = vim.trim(name)
  local buffer = vim.api.nvim_get_current_buf()
  local subcommand = subcommands[name == "" and "run" or name]
  if subcommand then
    subcommand(buffer)
  elseif name:match("^%d+$") then
    server.show(buffer, tonumber(name))
  else
    server.complain(("%q is not one of %s"):format(name, table.concat(M.complete(""), ", ")))
  end
end

--- Such as "2 of 5 tests fail · diagnosis 1 of 3"; empty for a buffer without tests.
---@param buffer? integer the current one by default
---@return string
function M.summary(buffer)
  return require("faultline.status").summary(buffer or 0) or ""
end

return M
