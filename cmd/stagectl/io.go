package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/units"
)

type signalResult struct {
	Label  string   `json:"label"`
	Value  *float64 `json:"value"` // null if it cannot be read
	Unit   string   `json:"unit,omitempty"`
	Output bool     `json:"output"`
}

func (a *app) ioCommand() *cobra.Command {
	return &cobra.Command{
		Use: "io [OUTPUT=VALUE…]", Short: "Read the inputs and outputs, or set outputs",
		Long:    "A level is 0 or 1. Other values are in the unit that the list shows.",
		Example: "  stagectl --port sim:ps35 --axis 1 io\n  stagectl --port sim:ps35 --axis 1 io OUT1=1",
		RunE: a.connected(looking, func(ctx context.Context, s session, args []string) error {
			signaller, has := s.Controller.(device.Signaller)
			if !has {
				return fault.Inputf("the %s has no inputs or outputs to read", s.Controller.Model().Name())
			}
			axis, err := s.oneAxis()
			if err != nil {
				return err
			}
			signals := signaller.Signals(axis)
			wanted, err := parseOutputs(signals, args)
			if err != nil {
				return err
			}
			for _, signal := range signals {
				if amount, given := wanted[signal.Name]; given {
					if err := signaller.SetSignal(ctx, axis, signal.Name, amount); err != nil {
						return err
					}
				}
			}
			amounts, err := signaller.ReadSignals(ctx, axis)
			if err != nil {
				return err
			}
			return a.reportSignals(axis, signals, amounts)
		}),
	}
}

// parseOutputs checks all values, so that none is set if one is wrong.
func parseOutputs(signals []device.Signal, args []string) (map[string]float64, error) {
	typed, err := parsePairs(args)
	if err != nil {
		return nil, err
	}
	wanted := map[string]float64{}
	for name, text := range typed {
		i := slices.IndexFunc(signals, func(s device.Signal) bool { return s.Output && strings.EqualFold(s.Name, name) })
		if i < 0 {
			return nil, fault.Inputf("there is no output %q; \"stagectl io\" marks those that can be set", strings.ToUpper(name))
		}
		if wanted[signals[i].Name], err = signals[i].Parse(text); err != nil {
			return nil, fault.Input(err)
		}
	}
	return wanted, nil
}

func (a *app) reportSignals(axis device.Axis, signals []device.Signal, amounts map[string]float64) error {
	results := map[string]signalResult{}
	var rows [][]string
	for _, signal := range signals {
		result, text := signalResult{Label: signal.Label, Unit: signal.Unit, Output: signal.Output}, "not readable"
		if amount, read := amounts[signal.Name]; read {
			result.Value, text = &amount, units.Join(units.Number(amount), signal.Unit)
		}
		results[signal.Name] = result
		rows = append(rows, []string{signal.Name, fmt.Sprintf("%s: %s", signal.Group, signal.Label), text, map[bool]string{true: "output"}[signal.Output]})
	}
	return a.report(map[string]any{"axis": axis, "signals": results}, columns("", rows))
}
