from exactsink.cli import main

main()
