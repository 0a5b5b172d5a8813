-- Keeps the places that only other diagnoses blame quiet: they get a sign, and nothing else.
-- Neovim would underline them just like the faults.

local M = {}

--- The user's own choice for one way of showing diagnostics, without the hints.
---@param way "underline"|"virtual_text"|"virtual_lines"
---@return fun(namespace: integer, buffer: integer): table|boolean
local function without_hints(way)
  return function(namespace, buffer)
    local chosen = vim.diagnostic.config()[way]
    if type(chosen) == "function" then
      chosen = chosen(namespace, buffer)
    end
    local quiet = { severity = { min = vim.diagnostic.severity.INFO } }
    return chosen and vim.tbl_extend("keep", chosen == true and {} or chosen, quiet) or false
  end
end

---@param client_id integer
function M.quieten(client_id)
  vim.diagnostic.config({
    underline = without_hints("underline"),
    virtual_text = without_hints("virtual_text"),
    virtual_lines = without_hints("virtual_lines"),
  }, vim.lsp.diagnostic.get_namespace(client_id))
end

return M
