-- Refreshes faultline's code lenses when the server asks, which Neovim 0.11 does not do itself.

local M = {}

--- vim.lsp.codelens.refresh() would also ask every other server, and drops a refresh that comes
--- while another is under way.
---@param client_id integer
function M.refresh(client_id)
  local client = vim.lsp.get_client_by_id(client_id)
  if not client then
    return
  end
  for buffer in pairs(client.attached_buffers) do
    local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
    client:request("textDocument/codeLens", params, function(_, lenses)
      vim.lsp.codelens.save(lenses, buffer, client_id)
      vim.lsp.codelens.display(lenses, buffer, client_id)
    end, buffer)
  end
end

return M
