package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/locale"
	"stagewright/internal/report"
)

type reportResult struct {
	File       string        `json:"file"`
	Language   string        `json:"language"`
	Axes       []device.Axis `json:"axes"`
	Controller bool          `json:"controller"`
	Steps      []device.Axis `json:"step_responses"` // the axes that have one
}

func (a *app) reportCommand() *cobra.Command {
	var note, language string
	command := &cobra.Command{
		Use: "report FILE", Short: "Write a set-up report to print for the lab book", Args: cobra.ExactArgs(1),
		Long: `Write one self-contained web page (.html) with the controller, the stages, the parameters, the switches
and each axis's last step response. With --axis, it has only that axis. It changes nothing on the controller.`,
		Example: `  stagectl --port sim:ps35 report setup.html --note "After the move to room 12"`,
		PreRunE: func(_ *cobra.Command, args []string) error {
			if !slices.Contains(locale.Languages(), language) {
				return fault.Inputf("there is no language %q; choose en or de", language)
			}
			return report.CheckName(args[0])
		},
		RunE: a.connected(looking, func(ctx context.Context, s session, args []string) error {
			found, err := report.Read(ctx, s.connection, s.axesOr(s.Everything()), s.progress("Reading"))
			if err != nil {
				return err
			}
			s.notice(ctx, found.Set)
			found.Note = note
			if err := found.WriteFile(args[0], locale.For(language)); err != nil {
				return err
			}
			result := reportResult{File: args[0], Language: language, Axes: found.Axes(), Controller: !a.axisGiven, Steps: []device.Axis{}}
			for _, axis := range result.Axes {
				if err := found.Unreadable[axis]; err != nil {
					a.say("warning: the step response of %v is left out: %v", axis, err)
				} else if found.HasStep(axis) {
					result.Steps = append(result.Steps, axis)
				}
			}
			return a.report(result, fmt.Sprintf("The report on %s is in %s. Open it in a browser to print it.", s.scopeText(), args[0]))
		}),
	}
	command.Flags().StringVar(&note, "note", "", "your own text, for the top of the page")
	command.Flags().StringVar(&language, "language", "en", "the page's language: en or de")
	return command
}
