package gui

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"stagewright/internal/paths"
	"stagewright/internal/units"
)

// The cells of a draft's row, after its three coordinates.
const (
	angleCell = 3
	speedCell = 4
	pathCells = 5
)

// pathDraft is a path as it is typed.
type pathDraft struct {
	columns []paths.Column
	rows    []draftRow
}

type draftRow struct {
	kind  paths.Kind
	cells [pathCells]string
}

func draftOf(path *paths.Path) pathDraft {
	d := pathDraft{columns: path.Columns}
	for _, row := range path.Rows {
		r := draftRow{kind: row.Kind}
		for i, number := range append(row.At[:], row.Angle, row.Speed) {
			if i < angleCell || number != 0 {
				r.cells[i] = strconv.FormatFloat(number, 'f', -1, 64)
			}
		}
		d.rows = append(d.rows, r)
	}
	return d
}

func (d pathDraft) clone() pathDraft { return pathDraft{slices.Clone(d.columns), slices.Clone(d.rows)} }

// unit returns what a column's bare numbers are in.
func (d pathDraft) unit(rig paths.Rig, column int) string {
	if axis, has := rig.Axes[d.columns[column].Axis]; has && d.columns[column].Unit == "" {
		symbol, _ := axis.View.Unit()
		return symbol
	}
	return d.columns[column].Unit
}

// path reads the cells. An error about one row wraps a *paths.RowError.
func (d pathDraft) path(rig paths.Rig) (*paths.Path, error) {
	path := &paths.Path{Columns: d.columns}
	for index, r := range d.rows {
		row := paths.Row{Kind: r.kind}
		var errs [pathCells]error
		for i := range d.columns {
			if row.At[i], errs[i] = typedAmount(r.cells[i], d.unit(rig, i), 0); strings.TrimSpace(r.cells[i]) == "" {
				errs[i] = errors.New(tr("axis %d needs a number", d.columns[i].Axis))
			}
		}
		if r.kind == paths.Arc {
			row.Angle, errs[angleCell] = typedAmount(r.cells[angleCell], string(units.Angle), 0)
		}
		if row.Speed, errs[speedCell] = typedAmount(r.cells[speedCell], d.unit(rig, 0), 1); errs[speedCell] == nil && row.Speed == 0 && strings.TrimSpace(r.cells[speedCell]) != "" {
			errs[speedCell] = errors.New(tr("the speed is 0; give one above 0, or leave it empty"))
		}
		for _, err := range errs {
			if err != nil {
				return nil, &paths.RowError{Index: index, Err: err}
			}
		}
		path.Rows = append(path.Rows, row)
	}
	return path, path.Validate()
}

// typedAmount reads a number that is bare, or in a unit of the same kind. An empty field is 0.
func typedAmount(typed, unit string, perSecond int) (float64, error) {
	if strings.TrimSpace(typed) == "" {
		return 0, nil
	}
	amount, err := units.Parse(typed)
	if err == nil && amount.Dimension != units.Bare && (string(amount.Dimension) != unit || amount.PerSecond != perSecond) {
		err = fmt.Errorf("%q: %s", typed, tr("the unit must be %s or the like", units.Symbol(units.Dimension(unit), perSecond)))
	}
	return amount.Value, err
}
