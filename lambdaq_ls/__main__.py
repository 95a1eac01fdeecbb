from lambdaq_ls import main

main()
