package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/version"
	"stagewright/paramset"
)

// The exit codes.
const (
	exitDone   = 0
	exitFailed = 1 // the controller or the line failed or refused
	exitUsage  = 2 // wrong usage or bad input; nothing was written
)

// app is one run of the program: its streams and the flags common to all commands.
type app struct {
	in       io.Reader
	out, log io.Writer
	home     string // the data folder; "" for the user's

	port, model string
	traffic     string // the file for the traffic log
	baud, axis  int
	json, yes   bool

	answers chan string // the lines typed on the terminal; nil until the first question

	axisGiven bool
	accepted  bool // the command line has been parsed
	reported  bool // the result is on standard output
}

func (a *app) run(ctx context.Context, args []string) int {
	root := a.root()
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	if errors.Is(err, errDiffers) {
		return exitFailed
	}
	code, message := exitFailed, err.Error()+hint(err)
	switch {
	case !a.accepted:
		code, message = exitUsage, fmt.Sprintf("%s; see \"%s --help\"", strings.TrimSpace(message), command.CommandPath())
	case fault.IsInput(err):
		code = exitUsage
	case ctx.Err() != nil:
		message = strings.Replace(message, context.Cause(ctx).Error(), "interrupted", 1)
	}
	a.say("stagectl: %s", message)
	if a.json && !a.reported {
		failure := map[string]any{"error": message, "exit_code": code}
		addSetupFields(failure, err)
		_ = a.report(failure, "")
	}
	return code
}

// hint spells the way out of an error as a command or a flag.
func hint(err error) string {
	if errors.Is(err, paramset.ErrSourceUnknown) {
		return "; name it with --from ps90, ps35, ps30 or ps10"
	}
	if state, is := errors.AsType[*device.StateError](err); is {
		return remedyHint(state.Axis, state.Remedy)
	}
	return setupHint(err)
}

func remedyHint(axis device.Axis, remedy device.Remedy) string {
	command := map[device.Remedy]string{device.RemedyPowerOn: "init", device.RemedyRelease: "free", device.RemedyStop: "stop"}[remedy]
	if command == "" {
		return ""
	}
	return fmt.Sprintf(" (stagectl %s --axis %d)", command, axis)
}

// The help lists the commands in the order of the work.
func init() { cobra.EnableCommandSorting = false }

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "stagectl",
		Short: "Set up, move and back up motorized stages",
		Long: `stagectl sets up, moves and backs up the stages on an OWIS PS 35, PS 30 or SMS 60,
a Hardmeier MA4Q/MD4Q, or a PMC PWX.
Try "stagectl demo", or any command with --port sim:ps35.

A number takes a unit: 2.5mm, 1,25mm, 90deg, 3mm/s, 1.2A. A bare number is the raw
value in "set", and counts or counts per second elsewhere.

Exit 0: done. Exit 1: the controller or the line failed or refused, or diff found differences.
Exit 2: wrong usage or bad input, and nothing was written.`,
		Version:       version.Number,
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(command *cobra.Command, _ []string) error {
			a.axisGiven = command.Flags().Changed("axis")
			err := errors.Join(command.ValidateRequiredFlags(), command.ValidateFlagGroups())
			switch {
			case a.axis < 0:
				err = fmt.Errorf("there is no axis %d", a.axis)
			case a.baud < 1:
				err = fmt.Errorf("%d is no baud rate", a.baud)
			}
			a.accepted = err == nil
			return err
		},
	}
	root.SetOut(a.out)
	root.SetErr(a.log)
	flags := root.PersistentFlags()
	flags.StringVar(&a.port, "port", "", "a serial port, tcp://host:port, or sim:MODEL")
	flags.StringVar(&a.model, "model", "", "ps35, ps30, sms60, mx4q or pwx (default: detected)")
	flags.IntVar(&a.baud, "baud", 9600, "the port's baud rate")
	flags.IntVar(&a.axis, "axis", 0, "the axis, from 1; on mx4q and pwx the bus address, from 0")
	flags.StringVar(&a.traffic, "traffic", "", "write all that is sent and received to this file, for a bug report")
	flags.BoolVar(&a.json, "json", false, "print the result as one JSON value")
	flags.BoolVar(&a.yes, "yes", false, "don't ask")

	for _, group := range []struct {
		title    string
		commands []*cobra.Command
	}{
		{"Look:", []*cobra.Command{a.demoCommand(), a.portsCommand(), a.doctorCommand(), a.infoCommand(), a.statusCommand()}},
		{"New stages:", []*cobra.Command{a.catalogCommand(), a.entryCommand(), a.setupCommand()}},
		{"Parameters:", []*cobra.Command{a.getCommand(), a.setCommand(), a.copyCommand(), a.saveCommand(), a.loadCommand()}},
		{"Files:", []*cobra.Command{a.exportCommand(), a.importCommand(), a.showCommand(), a.diffCommand(), a.editCommand(), a.convertCommand(), a.reportCommand()}},
		{"Going back:", []*cobra.Command{a.historyCommand(), a.undoCommand(), a.restoreCommand()}},
		{"Motion:", []*cobra.Command{a.initCommand(), a.offCommand(), a.freeCommand(), a.homeCommand(), a.moveCommand(), a.moveTogetherCommand(), a.pathCommand(), a.jogCommand(), a.stopCommand(), a.positionsCommand(), a.runCommand(), a.scopeCommand()}},
		{"Servo loops:", []*cobra.Command{a.stepCommand(), a.tuneCommand()}},
		{"Tools:", []*cobra.Command{a.doCommand(), a.ioCommand(), a.programCommand(), a.sequenceCommand(), a.dipCommand(), a.sendCommand(), a.terminalCommand(), a.simCommand()}},
	} {
		root.AddGroup(&cobra.Group{ID: group.title, Title: group.title})
		for _, command := range group.commands {
			command.GroupID = group.title
			root.AddCommand(command)
		}
	}
	return root
}
