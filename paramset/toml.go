package paramset

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/tomlfile"
)

// newestFormat 2 added a stage's top_speed, the axis "any", sequences, and the models that are read
// only. A file that needs none of them is written as format 1.
const newestFormat = 2

const anyAxis = "any" // in the place of the number of an Unnumbered axis

func (s *Set) format() int {
	format := 1
	for axis, section := range s.Sections {
		if format = max(format, stageFormat(section.Stage)); axis == Unnumbered || len(section.Sequences) > 0 || !slices.Contains(connect.Models(), s.Model) {
			return 2
		}
	}
	return format
}

var frame = tomlfile.Frame{First: "# Stagewright parameter set", Last: "# End of the parameter set"}

func encodeTOML(s *Set) []byte {
	var out bytes.Buffer
	fmt.Fprintf(&out, "%s\n# The values are raw, as the controller holds them. The comments only explain.\n\n", frame.First)
	fmt.Fprintf(&out, "format = %d\nmodel = %s\nfirmware = %s\nserial = %s\n",
		s.format(), tomlfile.Quote(s.Model.ID()), tomlfile.Quote(s.Firmware), tomlfile.Quote(s.Serial))
	for _, axis := range s.Axes() {
		view, key := s.View(axis), strconv.Itoa(int(axis))
		if axis == Unnumbered {
			key = anyAxis
		}
		if view.Stage != nil {
			fmt.Fprintf(&out, "\n[axis.%s.stage]\n%s", key, encodeStage(view.Stage))
		}
		if axis == device.Global {
			out.WriteString("\n[controller]\n")
		} else {
			fmt.Fprintf(&out, "\n[axis.%s.parameters]\n", key)
		}
		group := ""
		for _, r := range view.Readings() {
			if r.Parameter.Group != group {
				group = r.Parameter.Group
				fmt.Fprintf(&out, "# %s\n", group)
			}
			fmt.Fprintf(&out, "%-22s # %s\n", r.Parameter.Name+" = "+tomlValue(r), comment(r))
		}
		out.WriteString(encodeSequences(key, view.Sequences))
	}
	fmt.Fprintf(&out, "\n%s\n", frame.Last)
	return out.Bytes()
}

func tomlValue(r Reading) string {
	if len(r.Parameter.Bits) > 0 && r.Raw >= 0 {
		return "0b" + r.RawText
	}
	if choice, _ := r.Parameter.Choice(r.Raw); choice.Word != "" {
		return tomlfile.Quote(choice.Word)
	}
	return strconv.FormatInt(int64(r.Raw), 10)
}

func comment(r Reading) string {
	if r.Text == r.RawText {
		return r.Parameter.Label
	}
	return r.Parameter.Label + ": " + r.Text
}

func parseTOML(text string) (*Set, error) {
	root, err := frame.Parse(text, newestFormat)
	if err != nil {
		return nil, err
	}
	set, err := parseHead(root)
	if err != nil {
		return nil, err
	}
	tables, sequences := map[device.Axis]*tomlfile.Table{}, map[device.Axis]*tomlfile.Table{}
	set.lineOf = func(axis device.Axis, name string) int {
		if key, is := sequenceKey(name); is {
			return sequences[axis].Line(key)
		}
		return tables[axis].Line(strings.ToLower(name))
	}
	if err := set.parseAxes(root, tables, sequences); err != nil {
		return nil, err
	}
	if root.Has("controller") {
		if tables[device.Global], err = root.Table("controller"); err != nil {
			return nil, err
		}
	}
	for _, axis := range inOrder(tables) {
		section := set.Sections[axis]
		if section.Values, err = parseValues(tables[axis], set.Model, axis); err != nil {
			return nil, err
		}
		set.Sections[axis] = section
	}
	if len(set.Sections) == 0 {
		return nil, errors.New("it holds no parameters; they stand under a heading like [axis.1.parameters]")
	}
	return set, nil
}

func parseHead(root *tomlfile.Table) (*Set, error) {
	if err := root.Only("format", "model", "firmware", "serial", "axis", "controller"); err != nil {
		return nil, err
	}
	set := &Set{extension: ".toml", Sections: map[device.Axis]Section{}}
	id, errModel := root.Text("model")
	var errFirmware, errSerial error
	set.Firmware, errFirmware = root.Text("firmware")
	set.Serial, errSerial = root.Text("serial")
	err := errors.Join(errModel, errFirmware, errSerial)
	if err != nil {
		return nil, err
	}
	if set.Model, err = connect.Find(connect.Sources(), id); err != nil {
		return nil, root.Errorf("model", "%w", err)
	}
	return set, nil
}

// parseAxes reads the stages and the sequences, and notes each axis's tables.
func (s *Set) parseAxes(root *tomlfile.Table, tables, sequences map[device.Axis]*tomlfile.Table) error {
	axes, err := root.Table("axis")
	if err != nil {
		return err
	}
	for _, key := range axes.Keys() {
		table, err := axes.Table(key)
		if err != nil {
			return err
		}
		number, err := strconv.Atoi(key)
		if key == anyAxis && len(axes.Keys()) == 1 {
			number = int(Unnumbered)
		} else if err != nil || number < 0 || number > 9 || len(key) > 1 {
			return table.Errorf("parameters", "axis.%s has no axis number; write a heading like [axis.1.parameters]", key)
		}
		if err := table.Only("stage", "parameters", "sequences"); err != nil {
			return err
		}
		axis, section := device.Axis(number), Section{}
		if section.Stage, err = parseStage(table); err != nil {
			return err
		}
		if sequences[axis], err = table.Table("sequences"); err != nil {
			return err
		}
		if section.Sequences, err = parseSequences(sequences[axis], s.Model); err != nil {
			return err
		}
		s.Sections[axis] = section
		if tables[axis], err = table.Table("parameters"); err != nil {
			return err
		}
	}
	return nil
}

func parseValues(table *tomlfile.Table, model device.Model, axis device.Axis) (device.Values, error) {
	values, stored := device.Values{}, model.Table().Stored(axis)
	for _, key := range table.Keys() {
		p := stored.Find(key)
		if p == nil {
			return nil, table.Errorf(key, "%.40q is not a setting of the %v on the %s; correct the name, or remove the line", strings.ToUpper(key), axis, model.Name())
		}
		text, err := table.Text(key)
		if err != nil {
			return nil, err
		}
		if table.IsFloat(key) {
			return nil, table.Errorf(key, "%s must be a raw value, a whole number without a point", p.Name)
		}
		if values[p.Name], err = p.ParseRaw(text); err != nil {
			return nil, table.Errorf(key, "%s: %w; it takes %s", p.Name, err, p.Allowed())
		}
	}
	return values, nil
}
