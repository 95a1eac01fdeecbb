vim.filetype.add({
  extension = {
    lq = "lambdaq",
    LQ = "lambdaq",
    fq = "funq",
    FQ = "funq",
    sg = "signe",
    SG = "signe",
  },
})
