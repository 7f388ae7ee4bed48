package ps3x

import (
	_ "embed"
	"fmt"
	"slices"
	"sync"

	"stagewright/device"
	"stagewright/device/internal/drive"
)

//go:embed table.toml
var tableText string

// row is a parameter with what only this driver needs of it. table.toml explains the keys.
type row struct {
	device.Parameter
	Models []string
	Tick   string
	Carry  string
}

var rows = sync.OnceValue(func() []*row {
	all := drive.Rows[row](tableText)
	for _, r := range all {
		if r.Role == "" {
			r.Role = device.Setting
		}
		if len(r.Bits) > 0 {
			r.Range[1] = 1<<len(r.Bits) - 1
		}
	}
	return all
})

func rowOf(p *device.Parameter) *row {
	for _, r := range rows() {
		if r.Name == p.Name {
			return r
		}
	}
	return &row{}
}

// ownHelp replaces the table's help where that gives figures of the PS 35's board.
func (m *model) ownHelp() map[string]string {
	if !m.otherBoard {
		return nil
	}
	return map[string]string{
		"AMPSHNT": fmt.Sprintf("Full scale is %s (low) or %s (high) on a stepper.", amperesText(inAmperes(m.fullScale[lowRange])), amperesText(inAmperes(m.fullScale[highRange]))),
		"DRICUR":  "Current in each winding while the motor turns.",
		"SMK":     "There are two inputs for each end. STOP cuts the power, DEC brakes.",
	}
}

var tables = sync.OnceValue(func() map[*model]device.Table {
	byModel := map[*model]device.Table{}
	for _, m := range []*model{ps35, ps30, ps90, ps10} {
		for _, r := range rows() {
			if len(r.Models) > 0 && !slices.Contains(r.Models, m.id) {
				continue
			}
			p := r.Parameter
			if m == ps10 {
				p.Range[0] = min(p.Range[0], 0) // its files hold 0 for what it lacks
			}
			if help, differs := m.ownHelp()[p.Name]; differs {
				p.Help = help
			}
			byModel[m] = append(byModel[m], &p)
		}
	}
	return byModel
})
