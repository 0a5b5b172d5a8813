-- Keeps the latest faultline/status of each program.

local M = {}

---@class faultline.Fault
---@field location lsp.Location
---@field message string

---@class faultline.Status
---@field uri string of the C file
---@field parts string[] the open files that are part of the program
---@field state "running"|"cancelled"|"untested"|"pass"|"fail"|"error"
---@field summary string
---@field diagnoses faultline.Fault[][] best first
---@field errors string[]

--- By the name of the C file: until that is open, the server spells its URI in its own way.
---@type table<string, faultline.Status>
local programs = {}

---@param status faultline.Status
function M.receive(status)
  local is_shown = status.state ~= "untested" and #status.parts > 0
  programs[vim.uri_to_fname(status.uri)] = is_shown and status or nil
  vim.api.nvim_exec_autocmds("User", { pattern = "FaultlineStatus", data = status })
  vim.cmd("redrawstatus!")
end

--- Of the buffer's own program, else of one that it is part of.
---@param buffer integer
---@return faultline.Status?
function M.of(buffer)
  if #vim.lsp.get_clients({ name = "faultline", bufnr = buffer }) == 0 then
    return nil
  end
  local uri = vim.uri_from_bufnr(buffer)
  return programs[vim.uri_to_fname(uri)]
    or vim.iter(vim.tbl_values(programs)):find(function(status)
      return vim.list_contains(status.parts, uri)
    end)
end

return M
