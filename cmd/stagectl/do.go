package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/paramset"
)

var errTimeIsUp = errors.New("the time is up")

type functionResult struct {
	ID        string        `json:"id"`
	Label     string        `json:"label"`
	Help      string        `json:"help"`
	Nature    device.Nature `json:"nature"`
	Global    bool          `json:"global"`
	Arguments []string      `json:"arguments"`
	Loses     string        `json:"loses,omitempty"`
}

type measuredResult struct {
	Label string  `json:"label"`
	Value float64 `json:"value"`
	Unit  string  `json:"unit"`
}

type performanceResult struct {
	Function string                    `json:"function"`
	Axis     *device.Axis              `json:"axis"`
	Text     []string                  `json:"text"`
	Measured map[string]measuredResult `json:"measured"`
	Backup   string                    `json:"backup,omitempty"`
	Baud     int                       `json:"baud,omitempty"`
	Write    *writeResult              `json:"write,omitempty"`
}

func functionsOf(model device.Model) []device.Function {
	if repertoire, has := model.(device.Repertoire); has {
		return repertoire.Functions()
	}
	return nil
}

func (a *app) doCommand() *cobra.Command {
	var duration string
	command := &cobra.Command{
		Use: "do [FUNCTION [NAME=VALUE…]]", Short: "Run one of the controller's other functions, or list them",
		Long: `Velocity mode, joystick, triggers, resets and more. Without a function, it lists those of the controller.
What erases or resets is backed up first, and asks. Ctrl-C stops a motion.`,
		Example: "  stagectl --port sim:ps35 do\n  stagectl --port sim:ps35 --axis 1 do velocity speed=1mm/s --for 3s",
		RunE: a.connected(looking, func(ctx context.Context, s session, args []string) error {
			functions := functionsOf(s.Controller.Model())
			if len(args) == 0 {
				return a.listFunctions(functions)
			}
			i := slices.IndexFunc(functions, func(f device.Function) bool { return strings.EqualFold(f.ID, args[0]) })
			if i < 0 {
				return fault.Inputf("the %s has no function %q; \"stagectl do\" lists those that it has", s.Controller.Model().Name(), args[0])
			}
			if f := functions[i]; f.Nature != device.Instant || f.Loses != "" { // a read-out must also work on an axis that was left running
				if err := s.settleLoans(ctx, changing); err != nil {
					return err
				}
			}
			return s.perform(ctx, functions[i], args[1:], duration)
		}),
	}
	command.Flags().StringVar(&duration, "for", "", "end a motion that has no end of its own after this time, such as 3s")
	return command
}

func (a *app) listFunctions(functions []device.Function) error {
	results, text := []functionResult{}, ""
	for _, f := range functions {
		result := functionResult{f.ID, f.Label, f.Help, f.Nature, f.Global, []string{}, f.Loses}
		usage := f.ID
		for _, argument := range f.Arguments {
			var words []string
			for _, choice := range argument.Choices {
				words = append(words, choice.Word)
			}
			switch result.Arguments = append(result.Arguments, argument.Name); {
			case len(words) > 0:
				usage += fmt.Sprintf(" [%s=%s]", argument.Name, strings.Join(words, "|"))
			case argument.Optional:
				usage += fmt.Sprintf(" [%s=…]", argument.Name)
			default:
				usage += fmt.Sprintf(" %s=…", argument.Name)
			}
		}
		results, text = append(results, result), text+fmt.Sprintf("%s\n    %s. %s\n", usage, f.Label, f.Help)
	}
	return a.report(map[string]any{"functions": results}, text)
}

// parsePairs reads NAME=VALUE arguments, with their names in lower case.
func parsePairs(args []string) (map[string]string, error) {
	pairs := map[string]string{}
	for _, arg := range args {
		name, text, isPair := strings.Cut(arg, "=")
		name = strings.ToLower(strings.TrimSpace(name))
		if earlier, again := pairs[name]; !isPair || again && earlier != text {
			return nil, fault.Inputf("%q is not of the form NAME=VALUE, or its name is given twice", arg)
		}
		pairs[name] = text
	}
	return pairs, nil
}

func (s session) perform(ctx context.Context, f device.Function, args []string, duration string) error {
	on := axisSession{session: s, axis: device.Global, view: paramset.View{Model: s.Controller.Model()}}
	typed, err := parsePairs(args)
	if err == nil && !f.Global {
		on, err = s.withAxis(ctx)
	}
	if err != nil {
		return err
	}
	arguments, err := on.view.ParseArguments(f, typed)
	if err != nil {
		return err
	}
	running, watch, err := on.limited(ctx, f, duration)
	if err == nil && f.Loses != "" {
		err = s.confirm(ctx, fmt.Sprintf("%s: %s A backup is taken first. Go on?", f.Label, f.Loses))
	}
	if err != nil {
		return err
	}
	performance, backup, err := s.Perform(running, on.axis, f, arguments, s.progress("Backing up"), watch)
	if s.overwrite(""); err != nil && !errors.Is(err, errTimeIsUp) {
		return err
	}
	s.sayBackup(backup)
	if f.Nature == device.Mode {
		s.say("note: this stays on until \"stagectl stop\".")
	}
	return on.reportPerformance(ctx, f, performance, backup)
}

// limited returns the context and the watch function of a run. Its time counts from when the axis sets off.
func (s axisSession) limited(ctx context.Context, f device.Function, text string) (context.Context, func(device.Progress), error) {
	var err error
	setsOff := func() {
		s.say("note: it runs until Ctrl-C or \"stagectl stop\", and may run on if this program is killed.")
	}
	switch {
	case f.Nature != device.Endless && text == "":
		return ctx, s.watch, nil
	case f.Nature != device.Endless:
		return nil, nil, fault.Inputf("--for is for a motion without an end of its own, and %s is none; leave it out", f.ID)
	case text != "":
		var duration time.Duration
		var cancel context.CancelCauseFunc
		duration, err = parseDuration(text)
		ctx, cancel = context.WithCancelCause(ctx)
		setsOff = func() { time.AfterFunc(duration, func() { cancel(errTimeIsUp) }) }
	}
	setsOff = sync.OnceFunc(setsOff)
	return ctx, func(now device.Progress) {
		if s.watch(now); now.State.InMotion() {
			setsOff()
		}
	}, err
}

func (s axisSession) reportPerformance(ctx context.Context, f device.Function, p device.Performance, backup string) error {
	result := performanceResult{
		Function: f.ID, Axis: axisNumber(s.axis), Text: append([]string{}, p.Sentences...), Measured: map[string]measuredResult{}, Backup: backup, Baud: p.Baud,
	}
	lines := slices.Clone(p.Sentences)
	for _, m := range p.Measured {
		unit, size := s.view.UnitOf(m.Quantity)
		result.Measured[m.Name], lines = measuredResult{m.Label, m.Amount / size, unit}, append(lines, m.Label+": "+s.view.MeasuredText(m))
	}
	if p.Baud != 0 {
		lines = append(lines, fmt.Sprintf("From now on, give --baud %d with --model.", p.Baud))
	}
	if len(p.Proposed) > 0 {
		plan, err := s.PlanValues(ctx, p.Proposed, s.progress("Reading"))
		if err != nil {
			return err
		}
		written, summary, err := s.write(ctx, plan, partsText(plan.Parts), false, false)
		if err != nil {
			return err
		}
		result.Write, lines = &written, append(lines, summary)
	}
	return s.report(result, cmp.Or(strings.Join(lines, "\n"), "Done."))
}
