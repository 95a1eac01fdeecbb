from lambdaq.cli import main

main()
