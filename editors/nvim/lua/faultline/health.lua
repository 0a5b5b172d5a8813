-- :checkhealth faultline

local M = {}

---@param binary string
local function check_binary(binary)
  if vim.fn.executable(binary) == 0 then
    return vim.health.error(binary .. " was not found", {
      "Put the faultline binary on your PATH, or name it:",
      'vim.lsp.config("faultline", { cmd = { "/path/to/faultline", "lsp" } })',
    })
  end
  local result = vim.system({ binary, "--version" }, { text = true }):wait(5000)
  if result.code == 0 then
    vim.health.ok(("%s at %s"):format(vim.trim(result.stdout), vim.fn.exepath(binary)))
  else
    vim.health.error(("%s --version failed: %s"):format(binary, result.stderr))
  end
end

function M.check()
  vim.health.start("faultline")
  if vim.fn.has("nvim-0.11") == 0 then
    return vim.health.error("Neovim 0.11 or later is needed")
  end
  local command = vim.lsp.config.faultline.cmd
  if type(command) == "table" then
    check_binary(command[1])
  end
  local clients = vim.lsp.get_clients({ name = "faultline" })
  for _, client in ipairs(clients) do
    local buffers = vim.tbl_count(client.attached_buffers)
    vim.health.ok(("running for %s, buffers: %d"):format(client.root_dir or "lone files", buffers))
  end
  if #clients == 0 then
    vim.health.info("not running; once enabled, it starts when a C file is opened")
  end
end

return M
