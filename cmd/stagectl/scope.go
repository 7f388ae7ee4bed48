package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"stagewright/device"
	"stagewright/internal/fault"
	"stagewright/internal/recording"
	"stagewright/internal/units"
	"stagewright/paramset"
	"stagewright/plotting"
)

func (a *app) scopeCommand() *cobra.Command {
	var durationText, path string
	var duration time.Duration
	command := &cobra.Command{
		Use: "scope --for 10s [--out FILE]", Short: "Record position, velocity and following error", Args: cobra.NoArgs,
		Long: `Record an axis's position, velocity and, in a closed loop, following error, for up to an hour.
It moves nothing. The samples go to standard output as CSV, or to --out as .png, .svg or .csv.
After Ctrl+C or a failure of the line, what has been recorded is still written.`,
		Example: "  stagectl --port sim:ps35 --axis 3 scope --for 5s --out axis3.png",
		PreRunE: func(command *cobra.Command, _ []string) (err error) {
			if duration, err = parseDuration(durationText); err != nil {
				return err
			}
			if duration > recording.Longest {
				return fault.Inputf("the scope holds an hour; shorten --for %s", durationText)
			}
			if command.Flags().Changed("out") {
				return checkScopeFile(path)
			}
			return nil
		},
		RunE: a.connected(looking, func(ctx context.Context, s session, _ []string) error {
			axis, err := s.oneAxis()
			if err != nil {
				return err
			}
			view, err := s.View(ctx, axis)
			if err != nil {
				return err
			}
			log, err := s.recordScope(ctx, axis, duration)
			if len(log.Position) == 0 {
				return err
			}
			return errors.Join(err, s.reportScope(log, axis, view, path))
		}),
	}
	command.Flags().StringVar(&durationText, "for", "", "how long, such as 10s or 5m")
	command.Flags().StringVar(&path, "out", "", "the file to write: .png, .svg or .csv")
	cobra.CheckErr(command.MarkFlagRequired("for"))
	return command
}

// checkScopeFile finds a mistyped name before the recording, not after it.
func checkScopeFile(path string) error {
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fault.Inputf("there is no folder %s; create it, or change --out", filepath.Dir(path))
	}
	return plotting.CheckName(path)
}

// recordScope returns what it has, also with an error.
func (s session) recordScope(ctx context.Context, axis device.Axis, duration time.Duration) (*recording.Log, error) {
	const shortestRound = 25 * time.Millisecond
	log := &recording.Log{Span: 2 * duration} // the last round ends late
	reader, hasLag := s.Controller.(device.LagReader)
	defer s.overwrite("")
	for start := time.Now(); time.Since(start) < duration; {
		asked := time.Now()
		statuses, err := s.Controller.Status(ctx, axis)
		if err != nil {
			return log, err
		}
		now := statuses[0]
		justZeroed := now.State == device.Referencing && now.Position == 0
		// The position is read somewhere among a status's exchanges.
		log.AddPosition(asked.Add(time.Since(asked)/2), float64(now.Position), now.State.InMotion() && !justZeroed)
		if hasLag {
			switch lag, err := reader.Lag(ctx, axis); {
			case errors.Is(err, device.ErrUnsupported):
				hasLag = false
			case err != nil:
				return log, err
			default:
				log.AddLag(time.Now(), float64(lag))
			}
		}
		s.overwrite(fmt.Sprintf("Recording: %.0f of %.0f s", time.Since(start).Seconds(), duration.Seconds()))
		time.Sleep(shortestRound - time.Since(asked))
	}
	return log, nil
}

type scopeResult struct {
	Axis           device.Axis `json:"axis"`
	Position       *scopeTrace `json:"position"`
	Velocity       *scopeTrace `json:"velocity"`
	FollowingError *scopeTrace `json:"following_error"` // null where the axis has none
	File           string      `json:"file,omitempty"`
}

type scopeTrace struct {
	Unit             string    `json:"unit"`
	SamplesPerSecond float64   `json:"samples_per_second"`
	Seconds          []float64 `json:"seconds"`
	Values           []float64 `json:"values"`
}

func (s session) reportScope(log *recording.Log, axis device.Axis, view paramset.View, path string) error {
	unit, perUnit := view.Unit()
	seconds := plotting.Axis{Label: "Time", Unit: "s", Span: plotting.Range{Max: max(log.Position.Last().At, log.Lag.Last().At).Seconds()}}
	var charts []plotting.Chart
	add := func(channel recording.Channel, label, unit string) *scopeTrace {
		if len(channel) == 0 {
			return nil
		}
		points := recording.Points([]plotting.Point{}, channel, perUnit)
		charts = append(charts, plotting.Chart{
			X: seconds, Y: plotting.Axis{Label: label, Unit: unit, LeastSpan: 10 / perUnit}, Series: []plotting.Series{{Ink: len(charts), Points: points}},
		})
		trace := &scopeTrace{Unit: unit, SamplesPerSecond: units.Significant(channel.Rate(log.Span), 3)}
		for _, p := range points {
			if !math.IsNaN(p.Y) {
				trace.Seconds, trace.Values = append(trace.Seconds, p.X), append(trace.Values, p.Y)
			}
		}
		return trace
	}
	result := scopeResult{Axis: axis, Position: add(log.Position, "Position", unit), Velocity: add(log.Speed, "Velocity", unit+"/s"), FollowingError: add(log.Lag, "Following error", unit)}
	s.say("note: %s, %s a second. Anything faster is not seen.", count(len(result.Position.Values), "sample"), units.Number(result.Position.SamplesPerSecond))

	var notWritten error
	if path != "" {
		if notWritten = plotting.Export(path, charts...); notWritten == nil {
			result.File = path
			return s.report(result, fmt.Sprintf("Wrote %s.", path))
		}
		s.say("note: the samples go to standard output instead, so that they are not lost.")
	}
	var table strings.Builder
	err := plotting.WriteCSV(&table, charts...)
	return errors.Join(notWritten, err, s.report(result, table.String()))
}
