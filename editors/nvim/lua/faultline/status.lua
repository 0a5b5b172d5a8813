-- Keeps the summary of each open file, and announces changes.

local M = {}

--- By the name of the file, since a URI can be spelt in several ways.
---@type table<string, string?>
local summaries = {}

---@param summary { uri: string, state: string|vim.NIL|nil, text: string }
function M.receive_summary(summary)
  local is_shown = type(summary.state) == "string" and summary.state ~= "untested"
  summaries[vim.uri_to_fname(summary.uri)] = is_shown and summary.text or nil
  vim.cmd("redrawstatus!")
end

---@param status faultline.Status
function M.receive_status(status)
  vim.api.nvim_exec_autocmds("User", { pattern = "FaultlineStatus", data = status })
end

---@param buffer integer
---@return string?
function M.summary(buffer)
  if #vim.lsp.get_clients({ name = "faultline", bufnr = buffer }) > 0 then
    return summaries[vim.uri_to_fname(vim.uri_from_bufnr(buffer))]
  end
end

return M
