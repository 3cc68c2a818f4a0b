from tools.exam.exam import main

main()
