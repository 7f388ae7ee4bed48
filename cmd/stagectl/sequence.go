package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/textfile"
	"stagewright/paramset"
)

// sequenceSession is a session on one axis of a controller that stores sequences.
type sequenceSession struct {
	session
	axis  device.Axis
	model device.Sequencer
	store device.SequenceStore
}

func (a *app) sequenceCommand() *cobra.Command {
	command := &cobra.Command{
		Use: "sequence", Short: "Edit, check and run the stored sequences of a PWX", Args: cobra.NoArgs,
		Long: `A sequence is a list of the drive's own commands, without addresses and without XD and XT.
Sequences and the power-up choice are part of every export and backup.`,
		Example: `  stagectl --port sim:pwx sequence set 2 "MPI A5 V2 D25600 G T1 H G"
  stagectl --port sim:pwx sequence run 2
  stagectl --port sim:pwx sequence power-up none`,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(a.sequenceListCommand(), a.sequenceShowCommand(), a.sequenceHelpCommand(), a.sequenceCheckCommand(), a.sequenceSetCommand(),
		a.sequenceEraseCommand(), a.sequenceChecksumCommand(), a.sequenceRunCommand(), a.sequencePowerUpCommand())
	return command
}

func (a *app) withSequences(how func() access, body func(context.Context, sequenceSession, []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		return a.connected(how(), func(ctx context.Context, s session, args []string) error {
			model, is := s.Controller.Model().(device.Sequencer)
			store, has := s.Controller.(device.SequenceStore)
			if !is || !has {
				return fault.Inputf("the %s stores no sequences", s.Controller.Model().Name())
			}
			axis, err := s.oneAxis()
			if err != nil {
				return err
			}
			return body(ctx, sequenceSession{s, axis, model, store}, args)
		})(command, args)
	}
}

// withSequence is withSequences for a command whose first argument is a sequence's number.
func (a *app) withSequence(how func() access, body func(context.Context, sequenceSession, int) error) func(*cobra.Command, []string) error {
	return a.withSequences(how, func(ctx context.Context, s sequenceSession, args []string) error {
		number, err := s.number(args[0])
		if err != nil {
			return err
		}
		return body(ctx, s, number)
	})
}

func (s sequenceSession) number(text string) (int, error) {
	number, err := strconv.Atoi(text)
	if count := s.model.SequenceRules().Count; err != nil || number < 0 || number >= count {
		return 0, fault.Inputf("there is no sequence %.20q; they go from 0 to %d", text, count-1)
	}
	return number, nil
}

func onlyLooking() access { return looking }

// dryRunAccess adds --dry-run, which is known only once the command line has been parsed.
func dryRunAccess(command *cobra.Command, dryRun *bool) func() access {
	addDryRunFlag(command, dryRun)
	return func() access { return writing(*dryRun) }
}

func (a *app) sequenceListCommand() *cobra.Command {
	return &cobra.Command{
		Use: "list", Short: "List the sequences and the power-up choice", Args: cobra.NoArgs,
		RunE: a.withSequences(onlyLooking, func(ctx context.Context, s sequenceSession, _ []string) error {
			set, err := s.read(ctx, []device.Axis{s.axis})
			if err != nil {
				return err
			}
			section, rules := set.Sections[s.axis], s.model.SequenceRules()
			results, rows := []map[string]any{}, [][]string{}
			for number := range rules.Count {
				text, known := section.Sequences[number]
				if !known {
					rows = append(rows, []string{fmt.Sprint(number), "", "(not readable while the axis is busy)"})
					continue
				}
				bytes := s.model.CheckSequence(text).Bytes
				results = append(results, map[string]any{"number": number, "text": text, "bytes": bytes})
				rows = append(rows, []string{fmt.Sprint(number), fmt.Sprintf("%3d bytes", bytes), sequenceCell(text)})
			}
			choice, sentence := powerUpChoice(rules, section.Values[rules.PowerUp])
			return a.report(map[string]any{"axis": s.axis, "sequences": results, "power_up": choice}, columns("", rows)+sentence)
		}),
	}
}

// powerUpChoice returns the choice for JSON, and in words.
func powerUpChoice(rules device.SequenceRules, value device.Raw) (choice, sentence string) {
	switch {
	case value == rules.NoPowerUp:
		return "none", "No sequence runs at power-up."
	case rules.Chosen(value):
		return fmt.Sprint(value), fmt.Sprintf("Sequence %d runs at power-up.", value)
	}
	return "unknown", "The power-up choice is not known: the drive cannot be asked, and none has been made here."
}

func (a *app) sequenceShowCommand() *cobra.Command {
	var plain bool
	command := &cobra.Command{
		Use: "show N", Short: "Explain a stored sequence, command by command", Args: cobra.ExactArgs(1),
		RunE: a.withSequence(onlyLooking, func(ctx context.Context, s sequenceSession, number int) error {
			text, err := s.store.ReadSequence(ctx, s.axis, number)
			if err != nil {
				return err
			}
			result, explained := explainDraft(s.model, s.model.CheckSequence(text))
			if result["number"] = number; plain {
				explained = text
			}
			return a.report(result, explained)
		}),
	}
	command.Flags().BoolVar(&plain, "plain", false, "print only the commands, as \"set --file\" takes them")
	return command
}

// sequenceText returns the commands from the arguments, or from a file.
func (a *app) sequenceText(args []string, path string) (text string, err error) {
	switch {
	case (path == "") == (len(args) == 0):
		return "", fault.Inputf("give the commands in quotes, or a file that holds them with --file")
	case path == "-":
		const most = 1 << 20 // bytes
		var data []byte
		if data, err = io.ReadAll(io.LimitReader(a.in, most)); err == nil {
			text, err = textfile.Decode(data)
		}
	case path != "":
		text, err = textfile.Read(path)
	default:
		text = strings.Join(args, " ")
	}
	switch {
	case err != nil:
		return "", fault.Inputf("%s: %w", path, err)
	case strings.TrimSpace(text) == "":
		return "", fault.Inputf("there is no command in it; \"stagectl sequence erase\" empties a sequence")
	}
	return text, nil
}

func addSequenceFileFlag(command *cobra.Command, path *string) {
	command.Flags().StringVar(path, "file", "", "take the commands from this text file, or with - from standard input")
}

func (a *app) sequenceSetCommand() *cobra.Command {
	var path, text string
	var dryRun bool
	command := &cobra.Command{
		Use: "set N [COMMANDS]", Aliases: []string{"upload"}, Short: "Check a sequence, store it, and read it back", Args: cobra.MinimumNArgs(1),
		PreRunE: func(_ *cobra.Command, args []string) (err error) {
			text, err = a.sequenceText(args[1:], path)
			return err
		},
	}
	addSequenceFileFlag(command, &path)
	command.RunE = a.withSequence(dryRunAccess(command, &dryRun), func(ctx context.Context, s sequenceSession, number int) error {
		return s.put(ctx, number, text, dryRun)
	})
	return command
}

func (a *app) sequenceEraseCommand() *cobra.Command {
	var dryRun bool
	command := &cobra.Command{Use: "erase N", Short: "Empty a sequence; undo brings it back", Args: cobra.ExactArgs(1)}
	command.RunE = a.withSequence(dryRunAccess(command, &dryRun), func(ctx context.Context, s sequenceSession, number int) error {
		return s.put(ctx, number, "", dryRun)
	})
	return command
}

func (s sequenceSession) put(ctx context.Context, number int, text string, dryRun bool) error {
	plan, err := s.PlanSequences(ctx, s.axis, device.Sequences{number: text}, s.progress("Reading"))
	if err != nil {
		return err
	}
	result, summary, err := s.write(ctx, plan, partsText(plan.Parts), false, dryRun)
	if err != nil {
		return err
	}
	if result.Written > 0 && text == "" {
		summary = fmt.Sprintf("Sequence %d is erased.", number)
	} else if result.Written > 0 {
		summary = fmt.Sprintf("Sequence %d is stored and read back: %d of %d bytes.", number, s.model.CheckSequence(text).Bytes, s.model.SequenceRules().Bytes)
	}
	return s.report(result, summary)
}

func (a *app) sequenceChecksumCommand() *cobra.Command {
	return &cobra.Command{
		Use: "checksum N", Short: "Print the drive's checksum of a sequence", Args: cobra.ExactArgs(1),
		Long: "Print the drive's own figure. Note it after storing a sequence: it changes if the drive's memory does.",
		RunE: a.withSequence(onlyLooking, func(ctx context.Context, s sequenceSession, number int) error {
			sum, err := s.store.SequenceChecksum(ctx, s.axis, number)
			if err != nil {
				return err
			}
			return a.report(map[string]any{"axis": s.axis, "number": number, "checksum": sum}, sum)
		}),
	}
}

func (a *app) sequenceRunCommand() *cobra.Command {
	return &cobra.Command{
		Use: "run N", Short: "Run a sequence, and wait for its end", Args: cobra.ExactArgs(1),
		Long: "Run a sequence, after showing it and asking. Ctrl-C ends it, also in a loop or a wait.\nIf the program is killed, the sequence runs on; \"stagectl stop\" ends it then.",
		RunE: a.withSequence(func() access { return changing }, func(ctx context.Context, s sequenceSession, number int) error {
			set, err := s.read(ctx, []device.Axis{s.axis})
			if err != nil {
				return err
			}
			view := set.View(s.axis)
			if text := view.Sequences[number]; text != "" { // the driver says why any other doesn't run
				a.say("Sequence %d: %s", number, text)
				a.sayFindings([]paramset.Part{{Axis: s.axis, Findings: s.model.CheckRun(view.Sequences, number)}})
				if err := a.confirm(ctx, fmt.Sprintf("Run it on %v?", s.axis)); err != nil {
					return err
				}
			}
			return s.runSequence(ctx, number, view)
		}),
	}
}

func (s sequenceSession) runSequence(ctx context.Context, number int, view paramset.View) error {
	err := s.store.RunSequence(ctx, s.axis, number, axisSession{s.session, s.axis, view}.watch)
	s.overwrite("")
	if ctx.Err() != nil && errors.Is(err, context.Cause(ctx)) {
		return fmt.Errorf("%w; %v stands", err, s.axis)
	}
	if err == nil {
		view, err = s.View(ctx, s.axis) // it may have changed the resolution
	}
	if err != nil {
		return err
	}
	status, err := s.Controller.Status(ctx, s.axis)
	if err != nil {
		return err
	}
	return s.report(newStatusResult(status[0], view), columns("", [][]string{statusRow(status[0], view)}))
}

func (a *app) sequencePowerUpCommand() *cobra.Command {
	var dryRun bool
	command := &cobra.Command{Use: "power-up N|none", Short: "Choose the sequence that runs at power-up", Args: cobra.ExactArgs(1)}
	command.RunE = a.withSequences(dryRunAccess(command, &dryRun), func(ctx context.Context, s sequenceSession, args []string) error {
		rules := s.model.SequenceRules()
		value := rules.NoPowerUp
		if !strings.EqualFold(args[0], "none") {
			number, err := s.number(args[0])
			if err != nil {
				return fmt.Errorf("%w, or say none", err)
			}
			value = device.Raw(number)
		}
		plan, err := s.PlanEdits(ctx, map[device.Axis][]paramset.Edit{s.axis: {{Name: rules.PowerUp, Text: fmt.Sprint(value)}}}, s.progress("Reading"))
		if err != nil {
			return err
		}
		result, summary, err := s.write(ctx, plan, partsText(plan.Parts), false, dryRun)
		if err != nil {
			return err
		}
		if result.Written > 0 {
			_, summary = powerUpChoice(rules, value)
		}
		return s.report(result, summary)
	})
	return command
}
