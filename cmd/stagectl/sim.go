package main

import (
	"fmt"
	"net"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device/sim"
	"stagewright/internal/fault"
)

func (a *app) simCommand() *cobra.Command {
	var (
		link, listen string
		term, comend int
		log          bool
		options      sim.Options
	)
	command := &cobra.Command{
		Use: "sim MODEL --link PATH | --listen 127.0.0.1:PORT", Short: "Serve a simulator to other programs, until ended", Args: cobra.ExactArgs(1),
		Example: "  stagectl sim ps35 --link /tmp/ps35 --term 0",
		RunE: func(command *cobra.Command, args []string) error {
			options.Setup = []string{fmt.Sprintf("TERM=%d", term), fmt.Sprintf("COMEND=%d", comend)}
			if log {
				options.OnCommand = func(line string) { a.say("%q", line) }
			}
			model := strings.ToLower(args[0])
			simulator, err := sim.New(model, options)
			if err != nil {
				return fault.Input(err)
			}
			announce := func(port string) {
				_ = a.report(map[string]any{"model": model, "port": port}, fmt.Sprintf("A simulated %s is at %s. Ctrl-C ends it.", model, port))
			}
			if command.Flags().Changed("link") {
				return simulator.ServePTY(command.Context(), link, func() { announce(link) })
			}
			listener, err := listenOnLoopback(listen)
			if err != nil {
				return err
			}
			announce("tcp://" + listener.Addr().String())
			return simulator.Serve(command.Context(), listener)
		},
	}
	flags := command.Flags()
	flags.StringVar(&link, "link", "", "serve on a pseudo-terminal, linked at this path")
	flags.StringVar(&listen, "listen", "", "serve on this loopback address; port 0 picks a free one")
	flags.IntVar(&term, "term", 2, "the reply mode to start in, 0 to 2")
	flags.IntVar(&comend, "comend", 0, "the line end to start with: 0 CR, 1 CR+LF, 2 LF")
	flags.DurationVar(&options.CommandTime, "command-time", 0, "how long a command takes (default 20ms)")
	flags.BoolVar(&options.LoseUnpaced, "lose-unpaced", false, "lose a command that follows another too closely")
	flags.BoolVar(&log, "log", false, "print each command on standard error")
	command.MarkFlagsOneRequired("link", "listen")
	command.MarkFlagsMutuallyExclusive("link", "listen")
	return command
}

// listenOnLoopback refuses other addresses: the simulator has no access control.
func listenOnLoopback(address string) (net.Listener, error) {
	host, _, err := net.SplitHostPort(address)
	if err != nil || host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return nil, fault.Inputf("%q is not a loopback address with a port; write it like 127.0.0.1:8777", address)
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("%w; choose another port", err)
	}
	return listener, nil
}
