package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/paramset"
)

func (a *app) portsCommand() *cobra.Command {
	return &cobra.Command{
		Use: "ports", Short: "List the serial ports", Args: cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			ports, err := connect.Ports()
			if err != nil {
				return err
			}
			var simulators []string
			for _, model := range connect.Models() {
				simulators = append(simulators, "sim:"+model.ID())
			}
			if len(ports) == 0 {
				a.say("note: no serial port was found. --port also takes any path, tcp://host:port, or %s.", strings.Join(simulators, ", "))
			}
			return a.report(map[string]any{"ports": append([]string{}, ports...), "simulators": simulators}, strings.Join(ports, "\n"))
		},
	}
}

func (a *app) infoCommand() *cobra.Command {
	return &cobra.Command{
		Use: "info", Short: "Identify the controller", Args: cobra.NoArgs,
		RunE: a.connected(looking, func(ctx context.Context, s session, _ []string) error {
			if s.KnownBefore() { // to say whether it has changed since
				if _, err := s.read(ctx, s.Everything()); err != nil && !errors.As(err, new(*device.StateError)) { // some can't be read in motion
					return err
				}
			}
			model, identity := s.Controller.Model(), s.Controller.Identity()
			name := model.Name()
			port := s.connection.Port
			if s.connection.Baud != 0 {
				port += fmt.Sprintf(" at %d baud", s.connection.Baud)
			}
			if s.connection.Simulated {
				name += " (simulated)"
			}
			return a.report(map[string]any{
				"model": model.ID(), "name": model.Name(), "firmware": identity.Firmware, "serial": identity.Serial,
				"axes": identity.Axes, "port": s.connection.Port, "baud": s.connection.Baud, "simulated": s.connection.Simulated,
			}, columns("", [][]string{
				{"Model", name}, {"Firmware", identity.Firmware}, {"Serial number", cmp.Or(identity.Serial, "none")},
				{"Axes", strings.Trim(fmt.Sprintf("%d", identity.Axes), "[]")}, {"Port", port},
			}))
		}),
	}
}

type statusResult struct {
	Axis       device.Axis   `json:"axis"`
	State      device.State  `json:"state"`
	Code       string        `json:"code"`
	Text       string        `json:"text"`
	Powered    bool          `json:"powered"`
	Referenced bool          `json:"referenced"`
	Counts     device.Counts `json:"counts"`
	Position   float64       `json:"position"`
	Unit       string        `json:"unit"`
	MinSwitch  bool          `json:"min_switch"`
	MaxSwitch  bool          `json:"max_switch"`
	Stage      *stageResult  `json:"stage"`
}

func newStatusResult(s device.Status, view paramset.View) statusResult {
	unit, counts := view.Unit()
	return statusResult{
		Axis: s.Axis, State: s.State, Code: s.Code, Text: s.Sentence, Powered: s.Powered, Referenced: s.Referenced,
		Counts: s.Position, Position: float64(s.Position) / counts, Unit: unit,
		MinSwitch: s.MinSwitch, MaxSwitch: s.MaxSwitch, Stage: newStageResult(view.Stage),
	}
}

func statusRow(s device.Status, view paramset.View) []string {
	reference := "not referenced"
	if s.Referenced {
		reference = "referenced"
	}
	switches := map[[2]bool]string{
		{false, false}: "switches free", {true, false}: "on MIN", {false, true}: "on MAX", {true, true}: "on MIN and MAX",
	}[[2]bool{s.MinSwitch, s.MaxSwitch}]
	return []string{axisTitle(s.Axis), view.PositionText(s.Position), reference, switches, s.Sentence + remedyHint(s.Axis, s.Remedy)}
}

func (a *app) statusCommand() *cobra.Command {
	return &cobra.Command{
		Use: "status", Short: "Show state, position and switches", Args: cobra.NoArgs,
		RunE: a.connected(looking, func(ctx context.Context, s session, _ []string) error {
			statuses, err := s.Controller.Status(ctx, s.axesOr(s.Controller.Identity().Axes)...)
			if err != nil {
				return err
			}
			var results []statusResult
			var rows [][]string
			for _, status := range statuses {
				view, err := s.View(ctx, status.Axis)
				if err != nil {
					return err
				}
				results, rows = append(results, newStatusResult(status, view)), append(rows, statusRow(status, view))
			}
			return a.report(map[string]any{"axes": results}, columns("", rows))
		}),
	}
}
