-- What the plugin does on Neovim's events, once the server runs.

local M = {}

--- Neovim tells no server when a buffer's file gets another name. The server then checks that the
--- old file is gone, and offers to rename its tests.
---@param group integer
local function report_renames(group)
  vim.api.nvim_create_autocmd("BufFilePre", {
    group = group,
    pattern = "*.c",
    callback = function(event)
      local client = vim.lsp.get_clients({ name = "faultline", bufnr = event.buf })[1]
      local old = vim.uri_from_bufnr(event.buf)
      vim.schedule(function()
        if client and vim.api.nvim_buf_is_valid(event.buf) then
          local files = { { oldUri = old, newUri = vim.uri_from_bufnr(event.buf) } }
          client:notify("workspace/didRenameFiles", { files = files })
        end
      end)
    end,
  })
end

--- Neovim cannot follow a link in a hover, so Enter on a numbered line there stands in for one.
---@param group integer
local function link_hovers(group)
  vim.api.nvim_create_autocmd("WinEnter", {
    group = group,
    callback = function()
      local source = vim.w["textDocument/hover"]
      if not source or #vim.lsp.get_clients({ name = "faultline", bufnr = source }) == 0 then
        return
      end
      vim.keymap.set("n", "<CR>", function()
        local rank = tonumber(vim.api.nvim_get_current_line():match("^%- %((%d+)%) "))
        if not rank then
          return vim.cmd("silent! normal! +")
        end
        vim.cmd.close()
        require("faultline.server").show(source, rank)
      end, { buffer = true })
    end,
  })
end

---@param group integer
local function clear_lenses_on_detach(group)
  vim.api.nvim_create_autocmd("LspDetach", {
    group = group,
    callback = function(event)
      local client = vim.lsp.get_client_by_id(event.data.client_id)
      if client and client.name == "faultline" then
        require("faultline.lenses").clear(event.buf)
      end
    end,
  })
end

function M.listen()
  local group = vim.api.nvim_create_augroup("faultline", {})
  report_renames(group)
  link_hovers(group)
  clear_lenses_on_detach(group)
end

return M
