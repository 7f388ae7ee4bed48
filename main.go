// Command stagewright is the window for setting up, moving and backing up motorized stages.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"

	"stagewright/gui"
	"stagewright/internal/console"
	"stagewright/internal/version"
)

const usage = `Usage: stagewright [FILE]

Opens the window for setting up, moving and backing up motorized stages.
FILE is shown in its editor: a parameter set (.toml), or an export (.owd, .txt)
or a set-up (.owi) of OWISoft. Nothing is sent to a controller until you connect.

  --help      show this text
  --version   show the version

STAGEWRIGHT_HOME names the data folder. stagectl does the same jobs from a shell.
`

func main() {
	stdout, stderr := console.Streams()
	os.Exit(run(os.Args[1:], stdout, stderr, gui.RunWithFile))
}

// run returns the exit code.
func run(args []string, stdout, stderr io.Writer, showWindow func(file string) error) int {
	flags := flag.NewFlagSet("stagewright", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	wantsVersion := flags.Bool("version", false, "")
	err := flags.Parse(args)
	if err == nil && flags.NArg() > 1 {
		err = errors.New("name one file at most, after any options")
	}
	switch {
	case errors.Is(err, flag.ErrHelp):
		_, err = fmt.Fprint(stdout, usage)
	case err != nil:
		_, _ = fmt.Fprintf(stderr, "stagewright: %v; see stagewright --help\n", err)
		return 2
	case *wantsVersion:
		_, err = fmt.Fprintln(stdout, "stagewright", version.Number)
	default:
		err = showWindow(flags.Arg(0))
	}
	if err != nil {
		_, _ = fmt.Fprintln(stderr, "stagewright:", err)
		return 1
	}
	return 0
}
