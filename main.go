// Command stagewright is the window for setting up, moving and backing up motorized stages.
package main

import (
	"fmt"
	"os"

	"stagewright/gui"
)

func main() {
	if err := gui.Run(); err != nil {
		fmt.Fprintln(os.Stderr, "stagewright:", err)
		os.Exit(1)
	}
}
