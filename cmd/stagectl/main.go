// Command stagectl sets up, moves and backs up motorized stages from a shell.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
)

func main() {
	if len(os.Args) == 2 && os.Args[1] == manPageFlag {
		if err := writeManPage(os.Stdout, (&app{}).root()); err != nil {
			fmt.Fprintln(os.Stderr, "stagectl:", err)
			os.Exit(exitFailed)
		}
		return
	}
	// The signals stay caught to the end, so that a second Ctrl-C can't cut off the stop.
	ctx, release := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	code := (&app{in: os.Stdin, out: os.Stdout, log: os.Stderr}).run(ctx, os.Args[1:])
	release()
	os.Exit(code)
}
