package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/device/dip"
	"stagewright/internal/fault"
)

type dipResult struct {
	Model    string            `json:"model"`
	Banks    map[string]string `json:"banks"`
	Jumpers  map[string]string `json:"jumpers"`
	Settings map[string]string `json:"settings"`
	Assumed  []string          `json:"assumed"` // the keys that have neither a given nor a factory value
	Warnings []string          `json:"warnings"`
	Notes    []string          `json:"notes"`
	PowerOff string            `json:"power_off"`
	Live     *liveResult       `json:"live,omitempty"`
	File     string            `json:"file,omitempty"`
}

type liveResult struct {
	Axis        device.Axis       `json:"axis"`
	Banks       map[string]string `json:"banks"`
	Differences []string          `json:"differences"`
}

func (a *app) dipCommand() *cobra.Command {
	var read []string
	var out string
	command := &cobra.Command{
		Use: "dip MODEL [KEY=VALUE…]", Short: "Work out switch and jumper positions",
		Long: `Turn settings into switch positions, or with --read positions into settings.
A bank is written first switch first, 1 for ON. Keys left out take the factory setting.
A current is rounded down. With --port, a controller that can read its switches is
compared with the result; with nothing else given, its switches are the result.
` + dipKeys(),
		Example: "  stagectl dip sms60 baud=19200 current=1.2A --out sms60.png\n  stagectl dip pwx --read SW1=0011 --read SW2=11101100\n  stagectl dip mx4q address=3 --port /dev/ttyUSB0 --axis 0",
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return fault.Inputf("name the model, such as sms60")
			}
			return nil
		},
		RunE: func(command *cobra.Command, args []string) error {
			board, err := dip.Find(args[0])
			if err != nil {
				return err
			}
			state, err := dipState(board, args[1:], read)
			if err != nil {
				return err
			}
			if a.port == "" {
				return a.reportSwitches(board, state, nil, out)
			}
			return a.connected(looking, func(ctx context.Context, s session, _ []string) error {
				live, axis, err := s.liveSwitches(ctx, board)
				if err != nil {
					return err
				}
				if live == nil {
					return a.reportSwitches(board, state, nil, out)
				}
				if len(args) == 1 && len(read) == 0 {
					state = *live
				}
				return a.reportSwitches(board, state, &liveResult{axis, live.Banks(), append([]string{}, state.Differences(*live)...)}, out)
			})(command, args)
		},
	}
	command.Flags().StringArrayVar(&read, "read", nil, "explain `BANK=DIGITS` or JUMPER=POSITION; may be repeated")
	command.Flags().StringVar(&out, "out", "", "also draw the switches into a .png or .svg `FILE`")
	return command
}

// dipKeys lists every board's keys for the help.
func dipKeys() (text string) {
	const mostListed = 8
	for _, board := range dip.Boards() {
		var rows [][]string
		for _, group := range board.Groups {
			for _, setting := range group.Settings {
				var values []string
				for _, choice := range setting.Choices {
					values = append(values, choice.Value)
				}
				if len(values) > mostListed {
					values = []string{values[0] + ".." + setting.Choices[len(values)-1].Label}
				} else if setting.TakesAmperes() {
					values = append(values, "AMPERES")
				}
				rows = append(rows, []string{setting.Label, setting.Key + "=" + strings.Join(values, "|")})
			}
		}
		text += "\n" + board.ID + "\n" + columns("  ", rows)
	}
	return text
}

func dipState(board *dip.Board, settings, positions []string) (dip.State, error) {
	if len(settings) > 0 && len(positions) > 0 {
		return dip.State{}, fault.Inputf("give either settings or --read, not both; each bank needs a --read of its own")
	}
	pairs := map[string]string{}
	for _, pair := range slices.Concat(settings, positions) {
		name, value, isPair := strings.Cut(pair, "=")
		if !isPair {
			return dip.State{}, fault.Inputf("%q lacks a value; write KEY=VALUE, or --read BANK=DIGITS", pair)
		}
		if _, twice := pairs[name]; twice {
			return dip.State{}, fault.Inputf("%s is given twice; give it once", name)
		}
		pairs[name] = value
	}
	if len(positions) > 0 {
		return board.Read(pairs)
	}
	return board.Factory().Set(pairs)
}

// liveSwitches returns nil if the controller cannot read its switches.
func (s session) liveSwitches(ctx context.Context, board *dip.Board) (*dip.State, device.Axis, error) {
	if model := s.Controller.Model(); model.ID() != board.ID {
		return nil, 0, fault.Inputf("the controller on %s is the %s; write \"dip %s\", or leave --port out", s.port, model.Name(), model.ID())
	}
	reader, can := s.Controller.(device.SwitchReader)
	if !can {
		s.say("note: the %s cannot read its switches, so nothing is compared.", board.Name)
		return nil, 0, nil
	}
	axis, err := s.oneAxis()
	if err != nil {
		return nil, 0, err
	}
	banks, err := reader.ReadSwitches(ctx, axis)
	if err != nil {
		return nil, 0, err
	}
	live, err := board.Read(banks)
	return &live, axis, err
}

func (a *app) reportSwitches(board *dip.Board, state dip.State, live *liveResult, out string) error {
	if out != "" {
		if err := state.WriteFile(out); err != nil {
			return fault.Input(err)
		}
	}
	result := dipResult{
		Model: board.ID, Banks: state.Banks(), Jumpers: state.Jumpers(), Settings: map[string]string{}, Assumed: []string{},
		Warnings: append([]string{}, state.Warnings()...), Notes: append([]string{}, state.Notes(board.Groups...)...),
		PowerOff: board.PowerOff, Live: live, File: out,
	}
	var meanings [][]string
	for _, reading := range state.Readings() {
		setting := reading.Setting
		result.Settings[setting.Key] = reading.Choice.Value
		if reading.Assumed {
			result.Assumed = append(result.Assumed, setting.Key)
		}
		meanings = append(meanings, []string{setting.Key, setting.Label, cmp.Or(reading.Choice.Label, "contradictory"), readingRemark(reading)})
	}
	for _, warning := range result.Warnings {
		a.say("warning: %s", warning)
	}
	for _, note := range append(slices.Clone(result.Notes), board.PowerOff) {
		a.say("note: %s", note)
	}
	text := state.String() + "\n" + columns("", meanings)
	if live != nil {
		text += fmt.Sprintf("\nOn the controller, axis %d: %s\n", live.Axis, cmp.Or(strings.Join(live.Differences, " "), "the switches are set like this."))
	}
	return a.report(result, text)
}

func readingRemark(reading dip.Reading) string {
	var remarks []string
	switch {
	case reading.Assumed:
		remarks = append(remarks, "not given, and no factory setting is known")
	case reading.Setting.Factory != "" && reading.Setting.Factory == reading.Choice.Value:
		remarks = append(remarks, "factory")
	}
	if reading.Setting.Fixed {
		remarks = append(remarks, "do not change")
	}
	return strings.Join(remarks, ", ")
}
