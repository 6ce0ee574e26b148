from pcpa_gui.launcher import main

main()
