package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/fault"
)

// sequencer returns the model for the commands that need no controller: --model, or the first that has sequences.
func (a *app) sequencer() (device.Sequencer, error) {
	for _, model := range connect.Models() {
		if sequencer, is := model.(device.Sequencer); is && (a.model == "" || strings.EqualFold(a.model, model.ID())) {
			return sequencer, nil
		}
	}
	return nil, fault.Inputf("the model %q stores no sequences; leave --model out", a.model)
}

func (a *app) sequenceHelpCommand() *cobra.Command {
	return &cobra.Command{
		Use: "commands [NAME]", Short: "List the commands that a sequence can hold; needs no controller", Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			model, err := a.sequencer()
			if err != nil {
				return err
			}
			commands := slices.DeleteFunc(model.SequenceCommands(), func(c device.Command) bool { return len(args) > 0 && !strings.EqualFold(args[0], c.Name) })
			if len(commands) == 0 {
				return fault.Inputf("a sequence holds no command %.20q; leave the name out for a list", args[0])
			}
			var results []map[string]string
			var rows [][]string
			for _, c := range commands {
				results, rows = append(results, map[string]string{"name": c.Name, "syntax": c.Syntax, "help": c.Help}), append(rows, []string{c.Syntax, c.Help})
			}
			return a.report(map[string]any{"commands": results}, columns("", rows))
		},
	}
}

func (a *app) sequenceCheckCommand() *cobra.Command {
	var path string
	command := &cobra.Command{
		Use: "check [COMMANDS]", Short: "Check and explain a text, and count its bytes; needs no controller",
		Long: "Check and explain a text, and count its bytes. It exits with 2 if the text would be refused.",
		RunE: func(_ *cobra.Command, args []string) error {
			model, err := a.sequencer()
			if err != nil {
				return err
			}
			text, err := a.sequenceText(args, path)
			if err != nil {
				return err
			}
			draft := model.CheckSequence(text)
			var faults []error
			for _, finding := range draft.Findings {
				if finding.Severity == device.Refusal {
					faults = append(faults, errors.New(finding.Text))
				}
			}
			if err := a.report(explainDraft(model, draft)); err != nil {
				return err
			}
			return fault.Input(errors.Join(faults...))
		},
	}
	addSequenceFileFlag(command, &path)
	return command
}

func explainDraft(model device.Sequencer, draft device.Draft) (result map[string]any, text string) {
	steps, notes, rows, remarks := []map[string]any{}, []findingResult{}, [][]string{}, ""
	for _, step := range draft.Steps {
		steps = append(steps, map[string]any{"command": step.Command, "meaning": step.Meaning, "faulty": step.Faulty})
		rows = append(rows, []string{fmt.Sprintf("%.20q", step.Command), "wrong: " + step.Meaning})
		if !step.Faulty {
			rows[len(rows)-1] = []string{step.Command, step.Meaning}
		}
	}
	for _, finding := range draft.Findings {
		if notes = append(notes, findingResult(finding)); finding.Severity != device.Refusal {
			remarks += fmt.Sprintf("\n%s: %s", finding.Severity, finding.Text)
		}
	}
	room := model.SequenceRules().Bytes
	result = map[string]any{"text": draft.Text, "bytes": draft.Bytes, "most_bytes": room, "steps": steps, "notes": notes}
	return result, columns("", rows) + fmt.Sprintf("%d of %d bytes.", draft.Bytes, room) + remarks
}
