-- Shows a suggestion with several edits as a diff, and applies it on request.

local M = {}

-- Neovim 0.12 renamed it.
local diff = vim.text.diff or vim.diff

---@param file { uri: string, text: string }
---@return string[]
local function changes(file)
  local buffer = vim.uri_to_bufnr(file.uri)
  vim.fn.bufload(buffer)
  local old = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n") .. "\n"
  local new = file.text:gsub("\r\n", "\n"):gsub("\n?$", "\n", 1)
  local name = vim.fn.fnamemodify(vim.uri_to_fname(file.uri), ":.")
  return vim.split(
    ("+++ %s\n%s"):format(name, diff(old, new, { ctxlen = 2 })),
    "\n",
    { trimempty = true }
  )
end

---@param fix { title: string, files: { uri: string, text: string }[], edit: lsp.WorkspaceEdit }
function M.open(fix)
  local lines = vim.iter(fix.files):map(changes):flatten():totable()
  vim.cmd(("botright %dnew"):format(math.min(#lines + 1, 20)))
  vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
  vim.cmd("setlocal buftype=nofile bufhidden=wipe nobuflisted noswapfile nomodifiable ft=diff")
  vim.wo[0][0].winbar = "Enter applies these edits, q closes."
  vim.keymap.set("n", "q", "<Cmd>close<CR>", { buffer = true })
  vim.keymap.set("n", "<CR>", function()
    vim.cmd.close()
    vim.lsp.util.apply_workspace_edit(fix.edit, "utf-16")
  end, { buffer = true })
end

return M
