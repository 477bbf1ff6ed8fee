from stressrel.cli import main

main()
