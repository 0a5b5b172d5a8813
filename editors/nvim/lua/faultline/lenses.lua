-- Shows faultline's code lenses, and refreshes them when the server asks.
-- Neovim 0.11 never refreshes them itself, and 0.12 stops doing so after a buffer's first edit.

local M = {}

local namespace = vim.api.nvim_create_namespace("faultline.lenses")
local has_lens_store = vim.fn.has("nvim-0.12") == 0

---@param buffer integer
function M.clear(buffer)
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
end

--- At the end of their lines, as Neovim 0.11 draws them.
---@param lenses lsp.CodeLens[]
---@param buffer integer
local function draw(lenses, buffer)
  ---@type table<integer, [string, string][]>
  local rows = {}
  for _, lens in ipairs(lenses) do
    local row = lens.range.start.line
    rows[row] = rows[row] or {}
    if #rows[row] > 0 then
      table.insert(rows[row], { " | ", "LspCodeLensSeparator" })
    end
    table.insert(rows[row], { lens.command.title, "LspCodeLens" })
  end
  M.clear(buffer)
  for row, chunks in pairs(rows) do
    local mark = { virt_text = chunks, hl_mode = "combine", strict = false }
    vim.api.nvim_buf_set_extmark(buffer, namespace, row, 0, mark)
  end
end

--- Keeps Neovim 0.12 from drawing them a second time, for a user who has enabled all lenses.
---@param client_id integer
function M.take_over(client_id)
  if not has_lens_store then
    vim.lsp.codelens.enable(false, { client_id = client_id })
  end
end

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
    client:request("textDocument/codeLens", params, function(_, answer)
      local lenses = type(answer) == "table" and answer or {}
      if has_lens_store then
        -- vim.lsp.codelens.run() looks them up there.
        vim.lsp.codelens.save(lenses, buffer, client_id)
        vim.lsp.codelens.display(lenses, buffer, client_id)
      elseif vim.api.nvim_buf_is_loaded(buffer) and client.attached_buffers[buffer] then
        draw(lenses, buffer)
      end
    end, buffer)
  end
end

return M
