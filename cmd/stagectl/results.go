package main

import (
	"cmp"
	"fmt"
	"strings"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/paramset"
)

// The JSON names in this file are a promise to scripts.

type readingResult struct {
	Label string     `json:"label"`
	Raw   device.Raw `json:"raw"`
	Value *float64   `json:"value,omitempty"`
	Unit  string     `json:"unit,omitempty"`
	Text  string     `json:"text"`
}

func newReadingResult(r paramset.Reading) readingResult {
	result := readingResult{Label: r.Parameter.Label, Raw: r.Raw, Unit: r.Unit, Text: r.Text}
	if r.Unit != "" {
		result.Value = &r.Value
	}
	return result
}

func readingResults(readings []paramset.Reading) map[string]readingResult {
	results := map[string]readingResult{}
	for _, r := range readings {
		results[r.Parameter.Name] = newReadingResult(r)
	}
	return results
}

func readingsText(indent string, readings []paramset.Reading) string {
	var rows [][]string
	for _, r := range readings {
		meaning := r.Text
		if meaning == r.RawText {
			meaning = ""
		}
		rows = append(rows, []string{r.Parameter.Name + "=" + r.RawText, r.Parameter.Label, meaning})
	}
	return columns(indent, rows)
}

type stageResult struct {
	Name     string       `json:"name"`
	Kind     catalog.Kind `json:"kind"`
	Unit     string       `json:"unit"`
	Pitch    string       `json:"pitch"`
	Gear     string       `json:"gear"`
	Steps    int64        `json:"steps"`
	Travel   float64      `json:"travel,omitempty"`
	TopSpeed float64      `json:"top_speed,omitempty"`
}

func newStageResult(s *catalog.Stage) *stageResult {
	if s == nil {
		return nil
	}
	return &stageResult{s.Name, s.Kind, s.Unit(), s.Pitch.String(), s.Gear.String(), s.Steps, s.Travel, s.TopSpeed}
}

// axisNumber is null in JSON for the whole controller, and for an axis without a number.
func axisNumber(axis device.Axis) *device.Axis {
	if axis < 0 {
		return nil
	}
	return &axis
}

func axisTitle(axis device.Axis) string {
	name := axis.String()
	return strings.ToUpper(name[:1]) + name[1:]
}

type changeResult struct {
	Name    string        `json:"name"`
	Old     readingResult `json:"old"`
	New     readingResult `json:"new"`
	Implied bool          `json:"implied"`
}

type sequenceChangeResult struct {
	Number int    `json:"number"`
	Old    string `json:"old"`
	New    string `json:"new"`
}

type findingResult struct {
	Severity device.Severity `json:"severity"`
	Name     string          `json:"name,omitempty"`
	Text     string          `json:"text"`
}

type partResult struct {
	Axis      *device.Axis           `json:"axis"`
	NewStage  *stageResult           `json:"new_stage,omitempty"`
	Summary   string                 `json:"summary,omitempty"`
	Changes   []changeResult         `json:"changes"`
	Sequences []sequenceChangeResult `json:"sequences,omitempty"`
	Notes     []findingResult        `json:"notes"`
	Carried   []carriedResult        `json:"carried,omitempty"`
}

type carriedResult struct {
	Name   string         `json:"name"`
	Fate   device.Fate    `json:"fate"`
	From   *readingResult `json:"from"`
	To     *readingResult `json:"to"`
	Reason string         `json:"reason"`
}

type writeResult struct {
	Parts   []partResult `json:"parts"`
	Written int          `json:"written"`
	Saved   bool         `json:"saved"`
	DryRun  bool         `json:"dry_run"`
	Backup  string       `json:"backup,omitempty"`
}

func partResults(parts []paramset.Part) []partResult {
	results := make([]partResult, len(parts))
	for i, part := range parts {
		result := partResult{Axis: axisNumber(part.Axis), Changes: []changeResult{}, Notes: []findingResult{}}
		if part.Axis != device.Global {
			result.Summary = part.After.Summary()
		}
		if part.NewStage {
			result.NewStage = newStageResult(part.After.Stage)
		}
		for _, c := range part.Changes {
			result.Changes = append(result.Changes, changeResult{c.New.Parameter.Name, newReadingResult(c.Old), newReadingResult(c.New), c.Implied})
		}
		for _, c := range part.Sequences {
			result.Sequences = append(result.Sequences, sequenceChangeResult(c))
		}
		for _, f := range part.Findings {
			result.Notes = append(result.Notes, findingResult(f))
		}
		for _, c := range part.Carried {
			result.Carried = append(result.Carried, carriedResult{c.Name, c.Fate, optionalReading(c.From), optionalReading(c.To), c.Reason})
		}
		results[i] = result
	}
	return results
}

// partsText is the review: old and new, in physical and raw values.
func partsText(parts []paramset.Part) string {
	var text strings.Builder
	for _, part := range parts {
		if len(part.Changes)+len(part.Sequences)+len(part.Carried) == 0 && !part.NewStage {
			continue
		}
		text.WriteString(axisTitle(part.Axis) + "\n")
		if part.NewStage && part.After.Stage == nil {
			text.WriteString("  Stage: none\n")
		} else if part.NewStage {
			fmt.Fprintf(&text, "  Stage: %v\n", part.After.Stage)
		}
		text.WriteString(sequenceChangesText(part.Sequences, "old", "new"))
		var rows [][]string
		for _, c := range part.Changes {
			raw := fmt.Sprintf("(%s → %s)", c.Old.RawText, c.New.RawText)
			switch {
			case c.Implied:
				raw = fmt.Sprintf("(stays %s)", c.New.RawText)
			case c.New.Text == c.New.RawText:
				raw = ""
			}
			rows = append(rows, []string{c.New.Parameter.Name, c.New.Parameter.Label, c.Old.Text, "→ " + c.New.Text, raw})
		}
		text.WriteString(columns("  ", rows) + carriedText(part.Carried))
		if part.Axis != device.Global && (len(part.Changes) > 0 || len(part.Sequences) == 0) {
			fmt.Fprintf(&text, "  Afterwards: %s\n", part.After.Summary())
		}
	}
	return text.String()
}

// sequenceChangesText puts one text below the other, since they are too long for columns.
func sequenceChangesText(changes []paramset.SequenceChange, first, second string) (text string) {
	for _, c := range changes {
		text += fmt.Sprintf("  Sequence %d\n", c.Number) + columns("    ", [][]string{{first + ":", sequenceCell(c.Old)}, {second + ":", sequenceCell(c.New)}})
	}
	return text
}

func sequenceCell(text string) string { return cmp.Or(text, "(empty)") }

// carriedText lists what became of another model's values. Those with nothing to show are grouped by their reason.
func carriedText(carried []paramset.Carried) string {
	var rows [][]string
	var grouped string
	for _, group := range paramset.GroupCarried(carried) {
		first := group[0]
		if first.Fate == device.Limited || first.Fate == device.Converted {
			rows = append(rows, []string{string(first.Fate), first.Name, readingCell(first.From), "→ " + readingCell(first.To), first.Reason})
			continue
		}
		var names []string
		for _, c := range group {
			names = append(names, c.Name)
		}
		grouped += fmt.Sprintf("  %-9s  %s. %s\n", first.Fate, strings.Join(names, ", "), first.Reason)
	}
	return columns("  ", rows) + grouped
}

func (a *app) sayFindings(parts []paramset.Part) {
	for _, part := range parts {
		for _, finding := range part.Findings {
			a.say("%s: %v: %s", finding.Severity, part.Axis, finding.Text)
		}
	}
}
