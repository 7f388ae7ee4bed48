package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/report"
	"stagewright/paramset"
	"stagewright/plotting"
	"stagewright/tuning"
)

const estimated = "%s (estimated)"

// loopFlags are those that step and tune share.
type loopFlags struct{ size, out string }

func (f *loopFlags) addTo(command *cobra.Command) {
	command.Flags().StringVar(&f.size, "size", fmt.Sprint(tuning.DefaultSize), "the step, such as 0.2mm; its sign is the direction")
	command.Flags().StringVar(&f.out, "out", "", "also write the plot to this file: .png, .svg or .csv")
	command.PreRunE = func(command *cobra.Command, _ []string) error {
		if command.Flags().Changed("out") {
			return checkScopeFile(f.out)
		}
		return nil
	}
}

// loopSession is a session on an axis with a position loop.
type loopSession struct {
	axisSession
	loop device.Loop
	test tuning.Test
	out  string
}

// onLoop returns a RunE that checks all it can before body asks to move.
func (a *app) onLoop(flags *loopFlags, body func(context.Context, loopSession, []string) error) func(*cobra.Command, []string) error {
	return a.connected(changing, func(ctx context.Context, s session, args []string) error {
		axis, err := s.oneAxis()
		if err != nil {
			return err
		}
		loop, err := tuning.Describe(ctx, s.Controller, axis)
		if errors.Is(err, device.ErrOpenLoop) {
			return fault.Input(err)
		}
		if err != nil {
			return err
		}
		view, err := s.View(ctx, axis)
		if err != nil {
			return err
		}
		test := tuning.Test{Axis: axis, Kind: tuning.Step}
		if test.Size, err = view.ParseDistance(flags.size); err != nil {
			return fmt.Errorf("%v: %w", axis, err)
		}
		if err := test.Check(); err != nil {
			return err
		}
		return body(ctx, loopSession{axisSession{s, axis, view}, loop, test, flags.out}, args)
	})
}

// askToMove returns nil only after a clear yes.
func (s loopSession) askToMove(ctx context.Context, howLong string) error {
	status, err := s.Controller.Status(ctx, s.axis)
	if err != nil {
		return err
	}
	if status[0].State != device.Ready {
		return &device.StateError{Axis: s.axis, Condition: status[0].Condition}
	}
	how := "as fast as the motor can"
	if s.test.Kind == tuning.Move {
		how = "at its usual speed"
	}
	from := status[0].Position
	plan := fmt.Sprintf("%s will move to and fro between %s and %s, %s, for %s. It needs %s of free travel beyond both.",
		axisTitle(s.axis), s.view.PositionText(from), s.view.PositionText(from+s.test.Size), how, howLong, s.view.PositionText(s.test.ErrorLimit()))
	switch {
	case s.yes:
		s.say("note: %s", plan)
	case !s.attended():
		return fault.Inputf("%s There is no terminal to ask on, so nothing moved; add --yes", plan)
	case !s.offer(ctx, plan+" Start?"):
		return errors.New("cancelled; nothing moved")
	}
	return nil
}

func (s loopSession) watchRuns(now tuning.Progress) {
	if now.Phase == tuning.Fitting {
		s.overwrite("Fitting the motor model")
		return
	}
	s.overwrite(fmt.Sprintf("%s: run %d of %d", capitalised(string(now.Phase)), now.Done, now.Total))
}

func (a *app) stepCommand() *cobra.Command {
	var flags loopFlags
	var move bool
	command := &cobra.Command{
		Use: "step --size X [GAIN=VALUE…]", Short: "Measure a servo axis's step response",
		Long: `Measure a powered servo axis's step response. The step is repeated for up to 40 s, and the runs are merged.
Gains that are given are only tried. Afterwards the axis is at its start, and every setting is as it was.
The last sharp step of each axis is kept for "stagectl report".`,
		Example: "  stagectl --port sim:ps35 --axis 3 step --size 400 --out step.png\n  stagectl --port sim:ps35 --axis 3 step --size 400 FKP=30 FKI=0 FKD=400",
	}
	command.RunE = a.onLoop(&flags, func(ctx context.Context, s loopSession, args []string) (err error) {
		if move {
			s.test.Kind = tuning.Move
		}
		if s.test.Gains, err = trialGains(s.loop, args); err != nil {
			return err
		}
		if err := s.askToMove(ctx, "up to 40 s"); err != nil {
			return err
		}
		response, err := tuning.Capture(ctx, s.Controller, s.test, s.watchRuns)
		if s.overwrite(""); err != nil {
			return err
		}
		s.sayNotes(response)
		s.keepForReport(response)
		file, notWritten := s.plot(response.Charts(s.view))
		result := stepResult{newResponseResult(response, s.view), newTraceResults(response, s.view), file}
		return errors.Join(s.report(result, responseText(response, s.view)), notWritten)
	})
	flags.addTo(command)
	command.Flags().BoolVar(&move, "move", false, "make a normal move, with the axis's own ramp, and record its following error")
	return command
}

// trialGains lays NAME=VALUE pairs over the loop's gains. It returns nil if there are none.
func trialGains(loop device.Loop, pairs []string) (*device.Gains, error) {
	if len(pairs) == 0 {
		return nil, nil
	}
	gains := loop.Gains
	places := map[*device.Parameter]*device.Raw{loop.P: &gains.P, loop.I: &gains.I, loop.D: &gains.D}
	for _, pair := range pairs {
		name, text, _ := strings.Cut(pair, "=")
		p := device.Table{loop.P, loop.I, loop.D}.Find(name)
		if p == nil || text == "" {
			return nil, fault.Inputf("%q is not a gain to try; write them like %s", pair, gainsText(loop, loop.Gains))
		}
		value, err := p.ParseRaw(text)
		if err == nil {
			err = p.Validate(value)
		}
		if err != nil {
			return nil, fault.Input(err)
		}
		*places[p] = value
	}
	return &gains, nil
}

// plot returns the file that it has written, if any. A failure must not cost the caller its measurement.
func (s loopSession) plot(charts []plotting.Chart) (file string, err error) {
	if s.out == "" {
		return "", nil
	}
	if err := plotting.Export(s.out, charts...); err != nil {
		return "", err
	}
	s.say("note: the plot is in %s", s.out)
	return s.out, nil
}

// keepForReport only warns of a failure, since the measurement itself is good.
func (s loopSession) keepForReport(r *tuning.Response) {
	if err := report.KeepStep(s.Folder, r, s.view); err != nil {
		s.say("warning: %v", err)
	}
}

func (s loopSession) sayNotes(r *tuning.Response) {
	for _, note := range r.Notes {
		s.say("note: %s", note)
	}
}

func gainsText(loop device.Loop, g device.Gains) string {
	return fmt.Sprintf("%s=%d %s=%d %s=%d", loop.P.Name, g.P, loop.I.Name, g.I, loop.D.Name, g.D)
}

func responseText(r *tuning.Response, view paramset.View) string {
	rows := [][]string{{"Gains", gainsText(r.Loop, r.Loop.Gains)}}
	for i, cell := range r.Metrics.Texts(view, estimated) {
		rows = append(rows, []string{tuning.MetricTitles()[i], cell})
	}
	if peak := r.Metrics.PeakError; peak != nil {
		rows = append(rows, []string{"Following error", tuning.LengthText(*peak, view) + " at most"})
	}
	agreement := "the runs agree"
	if !r.Agree {
		agreement = "the runs do not agree"
	}
	return columns("", append(rows,
		[]string{"Sample rate", fmt.Sprintf("%.0f a second, merged from %d runs of %.0f a second; none in the first %.0f ms", r.SampleRate, r.Runs, r.LineRate, 1000*r.Blind)},
		[]string{"Spread", tuning.LengthText(r.Spread, view) + "; " + agreement},
	))
}

func capitalised(word string) string { return strings.ToUpper(word[:1]) + word[1:] }
