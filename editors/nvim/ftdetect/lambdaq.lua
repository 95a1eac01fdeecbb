vim.filetype.add({ extension = { lq = "lambdaq", fq = "funq", sg = "signe" } })
