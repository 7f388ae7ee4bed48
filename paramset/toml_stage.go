package paramset

import (
	"fmt"
	"strconv"

	"stagewright/catalog"
	"stagewright/internal/tomlfile"
	"stagewright/internal/units"
)

func stageFormat(stage *catalog.Stage) int {
	if stage != nil && stage.TopSpeed > 0 {
		return 2
	}
	return 1
}

func encodeStage(s *catalog.Stage) string {
	text := fmt.Sprintf("name = %s\nkind = %q\n%-22s # %s per turn\n%-22s # motor turns per turn\n%-22s # per motor turn\n",
		tomlfile.Quote(s.Name), s.Kind, fmt.Sprintf("pitch = %q", s.Pitch), s.Unit(),
		fmt.Sprintf("gear = %q", s.Gear), fmt.Sprintf("steps = %d", s.Steps))
	if s.Travel > 0 {
		text += fmt.Sprintf("%-22s # %s\n", "travel = "+strconv.FormatFloat(s.Travel, 'f', -1, 64), s.Unit())
	}
	if s.TopSpeed > 0 {
		text += fmt.Sprintf("%-22s # %s/s\n", "top_speed = "+strconv.FormatFloat(s.TopSpeed, 'f', -1, 64), s.Unit())
	}
	return text
}

// parseStage reads the table "stage" of parent, and returns nil if there is none.
func parseStage(parent *tomlfile.Table) (*catalog.Stage, error) {
	table, err := parent.Table("stage")
	if err != nil || !parent.Has("stage") {
		return nil, err
	}
	if err := table.Only("name", "kind", "pitch", "gear", "steps", "travel", "top_speed"); err != nil {
		return nil, err
	}
	var stage catalog.Stage
	for _, key := range table.Keys() {
		text, err := table.Text(key)
		if err != nil {
			return nil, err
		}
		if err := setStageField(&stage, key, text); err != nil {
			return nil, table.Errorf(key, "%s: %w", key, err)
		}
	}
	if err := stage.Validate(); err != nil {
		return nil, parent.Errorf("stage", "%w", err)
	}
	return &stage, nil
}

func setStageField(stage *catalog.Stage, key, text string) (err error) {
	switch key {
	case "name":
		stage.Name = text
	case "kind":
		stage.Kind, err = catalog.ParseKind(text)
	case "pitch":
		stage.Pitch, err = catalog.ParseFraction(text)
	case "gear":
		stage.Gear, err = catalog.ParseFraction(text)
	case "steps":
		if stage.Steps, err = units.ParseWhole(text); err == nil && stage.Steps < 1 {
			err = fmt.Errorf("%d is too few; a motor turn has at least 1 step", stage.Steps)
		}
	case "travel":
		stage.Travel, err = parseLength(text)
	case "top_speed":
		stage.TopSpeed, err = parseLength(text)
	}
	return err
}

func parseLength(text string) (float64, error) {
	amount, err := units.Parse(text)
	if err == nil && amount.Dimension == units.Bare && amount.Value > 0 {
		return amount.Value, nil
	}
	fraction, err := catalog.ParseFraction(text)
	return fraction.Float(), err
}
