package main

import (
	"fmt"
	"net"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/device/sim"
	"stagewright/internal/fault"
	"stagewright/wizard"
)

func (a *app) simCommand() *cobra.Command {
	var (
		link, listen string
		term, comend int
		log          bool
		options      sim.Options
		stages       []string
		faults       []string
	)
	command := &cobra.Command{
		Use: "sim MODEL --link PATH | --listen 127.0.0.1:PORT", Short: "Serve a simulator to other programs, until ended", Args: cobra.ExactArgs(1),
		Example: "  stagectl sim ps35 --link /tmp/ps35 --term 0\n  stagectl sim pwx --link /tmp/pwx --axes 0,2,5",
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("term") {
				options.Setup = append(options.Setup, fmt.Sprintf("TERM=%d", term))
			}
			if command.Flags().Changed("comend") {
				options.Setup = append(options.Setup, fmt.Sprintf("COMEND=%d", comend))
			}
			if log {
				options.OnCommand = func(line string) { a.say("%q", line) }
			}
			model := strings.ToLower(args[0])
			simulator, err := sim.New(model, options)
			if err != nil {
				return fault.Input(err)
			}
			if err := a.equip(simulator, stages, faults); err != nil {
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
	flags.IntSliceVar(&options.Axes, "axes", nil, "the axes, or the addresses on a bus, such as 0,2,5 (default: the model's usual ones)")
	flags.IntVar(&term, "term", 0, "the reply mode to start in: 0 to 2 on a PS (default 2), 0 or 1 on an SMS 60")
	flags.IntVar(&comend, "comend", 0, "the line end that a PS starts with: 0 CR (default), 1 CR+LF, 2 LF")
	flags.DurationVar(&options.CommandTime, "command-time", 0, "how long a command takes (default: the model's own, 20ms on a PS)")
	flags.DurationVar(&options.Jitter, "jitter", 0, "add a random time up to this to each command")
	flags.BoolVar(&options.LoseUnpaced, "lose-unpaced", false, "lose a command that follows another too closely")
	flags.BoolVar(&log, "log", false, "print each command on standard error")
	flags.StringArrayVar(&stages, "stage", nil, "AXIS=NAME: attach a stage of the catalog")
	flags.StringArrayVar(&faults, "fault", nil, fmt.Sprintf("AXIS=FAULT: plant one of %v", sim.Faults()))
	command.MarkFlagsOneRequired("link", "listen")
	command.MarkFlagsMutuallyExclusive("link", "listen")
	return command
}

// equip attaches the stages and plants the faults, each given as AXIS=NAME.
func (a *app) equip(simulator *sim.Controller, stages, faults []string) error {
	for _, pair := range stages {
		axis, name, err := cutAxis(pair)
		if err != nil {
			return err
		}
		entry, err := a.findEntry(name)
		if err == nil {
			err = wizard.Mount(simulator, device.Axis(axis), entry)
		}
		if err != nil {
			return err
		}
	}
	planted := map[int][]sim.Fault{}
	for _, pair := range faults {
		axis, name, err := cutAxis(pair)
		if err != nil {
			return err
		}
		planted[axis] = append(planted[axis], sim.Fault(name))
		if err := simulator.Plant(axis, planted[axis]...); err != nil {
			return err
		}
	}
	return nil
}

func cutAxis(pair string) (axis int, name string, err error) {
	number, name, _ := strings.Cut(pair, "=")
	if axis, err = strconv.Atoi(number); err != nil || name == "" {
		return 0, "", fmt.Errorf("%q is not of the form AXIS=NAME, such as 1=%s", pair, pair)
	}
	return axis, name, nil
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
