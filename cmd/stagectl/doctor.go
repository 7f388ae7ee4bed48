package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"stagewright/device/connect"
	"stagewright/internal/doctor"
)

type doctorResult struct {
	doctor.Report
	Cables []doctor.Cable `json:"cables"`
	Trial  *doctor.Trial  `json:"trial"` // nil without --port
}

func (a *app) doctorCommand() *cobra.Command {
	return &cobra.Command{
		Use: "doctor", Short: "Find out why a controller cannot be reached", Args: cobra.NoArgs,
		Long: `Show the ports with their USB names, whether you may open them, who holds them, services that are
in the way, and the cable that each controller needs. --model shows that controller's cable alone.

It opens no port but the one given with --port. It then looks for a controller there, changes
nothing on it, and exits with 1 if none answers.`,
		Example: "  stagectl doctor\n  stagectl doctor --port /dev/ttyUSB0 --traffic traffic.txt",
		RunE: func(command *cobra.Command, _ []string) (err error) {
			result := doctorResult{Report: doctor.Examine(a.port), Cables: doctor.Cables()}
			if a.model != "" {
				model, err := connect.Find(connect.Models(), a.model)
				if err != nil {
					return err
				}
				result.Cables = slices.DeleteFunc(result.Cables, func(c doctor.Cable) bool { return c.Model != model.ID() })
			}
			if a.port != "" {
				if result.Trial, err = a.tryPort(command, result.Report); err != nil {
					return err
				}
			}
			if err := a.report(result, result.text()); err != nil || result.Trial == nil || result.Trial.Answered {
				return err
			}
			return errors.New("no controller was reached on " + a.port)
		},
	}
}

func (a *app) tryPort(command *cobra.Command, report doctor.Report) (*doctor.Trial, error) {
	if err := a.findHome(); err != nil {
		return nil, err
	}
	options := a.connectOptions(command)
	trial, err := report.Try(command.Context(), options)
	a.overwrite("")
	a.writeTraffic(options.Traffic, trial.Connection)
	return &trial, err
}

func (r doctorResult) text() string {
	var text strings.Builder
	section := func(title string, rows [][]string) { fmt.Fprintf(&text, "%s\n%s\n", title, columns("  ", rows)) }
	user := [][]string{{"user", r.User}}
	if len(r.Groups) > 0 {
		user = append(user, []string{"groups", strings.Join(r.Groups, ", ")})
	}
	section("This computer", append(user, findingRows(r.Findings)...))
	for _, port := range r.Ports {
		var rows [][]string
		if port.USB != nil {
			rows = append(rows, []string{"USB", port.Description + ", serial number " + cmp.Or(port.USB.Serial, "none")})
		}
		if port.Alias != "" {
			rows = append(rows, []string{"also", port.Alias})
		}
		section(port.Name, append(rows, findingRows(port.Findings)...))
	}
	if r.Trial == nil || !r.Trial.Answered {
		var rows [][]string
		for _, cable := range r.Cables {
			rows = append(rows, labelled(cable.Name, cable.Facts...)...)
		}
		section("Cables", rows)
	}
	if r.Trial == nil {
		return text.String() + "No port was opened. Add --port to try one."
	}
	section("Trying "+r.Trial.Port, findingRows(r.Trial.Findings))
	return text.String()
}

func findingRows(findings []doctor.Finding) (rows [][]string) {
	for _, f := range findings {
		if rows = append(rows, labelled(string(f.Level), f.Text)...); f.Command != "" {
			rows = append(rows, []string{"", "  " + f.Command}) // in one piece, for copying
		}
	}
	return rows
}

// labelled wraps paragraphs into rows, of which the first has the label.
func labelled(label string, paragraphs ...string) (rows [][]string) {
	const width = 66 // leaves room for the label on a terminal of 80 columns
	for _, paragraph := range paragraphs {
		line := ""
		for word := range strings.FieldsSeq(paragraph) {
			if line != "" && len(line)+len(word) > width {
				rows, label, line = append(rows, []string{label, line}), "", ""
			}
			line += word + " "
		}
		rows, label = append(rows, []string{label, line}), ""
	}
	return rows
}
