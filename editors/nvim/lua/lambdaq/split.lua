-- The one split in which results appear.
local MIN_COLUMNS_FOR_A_SIDE_SPLIT = 150

return require("lambdaq.pane").new("lambdaq://result", "lambdaq-result", function()
  return { split = vim.o.columns >= MIN_COLUMNS_FOR_A_SIDE_SPLIT and "right" or "below" }
end)
