package paramset

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"

	"golang.org/x/text/encoding/charmap"

	"stagewright/catalog"
	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/textfile"
	"stagewright/internal/units"
)

// OWISoft's saved set-up (.owi) is a little-endian MFC archive. Its layout is not
// published, and is inferred from real files: docs/files.md lists it.

const (
	owiFirstAxis = "\xff\xff\x01\x00\x05\x00CAxis"
	owiNextAxis  = "\x01\x80"
	owiMostAxes  = 9
)

const owiNote = "The layout of OWISoft's set-ups is not published, and is inferred from real files. Check the values against OWISoft before you rely on them."

var owiControllers = map[int32]string{3: "ps90", 5: "ps10"}

// owiRates and owiWholes give the parameters by their place in an axis's two lists.
var (
	owiRates = map[int]string{
		0: "PVEL", 1: "ACC", 2: "DACC", 3: "JACC", 4: "RVELF", 5: "RVELS", 6: "RDACC", 7: "FVEL", 8: "EDACC",
		9: "JVEL", 10: "JOYACC", 11: "WMSVEL", 12: "IVEL", 13: "IACC",
	}
	owiWholes = map[int]string{
		4: "FDT", 5: "FST", 6: "MAXOUT", 7: "MXPOSERR", 8: "SMK", 9: "SPL", 11: "RPL",
		12: "HBCH", 13: "HBFV", 14: "HBSV", 15: "HBTI", 18: "ENCLINES", 20: "MCSTP", 35: "AMPPWMF",
	}
	owiGains = []string{"FKP", "FKI", "FKD", "FIL"} // the first four wholes, on a servo
)

const (
	owiFirstOptional = 10 // from here on, the short variant has 0 for rates that a PS 10 lacks
	owiTopSpeed      = 16
	owiReference     = 10 // 1 to 4: MINSTOP, MINDEC, MAXDEC, MAXSTOP
	owiNumber        = 53
)

// owiAxis is the fields of one axis that have a known meaning.
type owiAxis struct {
	name      string
	mechanics struct {
		Pitch         float64
		Steps         int32
		Gear          float64
		Rotary, Motor int32
	}
	controller int32
	rates      [17]float64
	wholes     [54]int32
	travel     float64
	currents   struct{ Range, Hold, Drive int32 }
}

// archive reads fields until the first one that isn't there.
type archive struct {
	rest   []byte
	broken bool
}

func (a *archive) take(count int) []byte {
	if a.broken = a.broken || count > len(a.rest); a.broken {
		return make([]byte, count)
	}
	taken := a.rest[:count]
	a.rest = a.rest[count:]
	return taken
}

func (a *archive) read(field any) {
	_, _ = binary.Decode(a.take(binary.Size(field)), binary.LittleEndian, field)
}

func (a *archive) text() string {
	text, _ := charmap.Windows1252.NewDecoder().Bytes(a.take(int(a.take(1)[0])))
	return textfile.OneLine(string(text))
}

func (a *archive) axis(long bool) (x owiAxis) {
	const i32, f64 = 4, 8
	a.take(i32)
	if x.name = a.text(); long {
		a.text()
	}
	if a.read(&x.mechanics); long {
		a.take(8*i32 + f64)
	}
	a.take(i32)
	a.text() // the name again
	a.read(&x.controller)
	a.text() // the part number
	a.take(i32)
	a.read(&x.rates)
	a.read(&x.wholes)
	a.text()      // the axis's label
	for range 2 { // display units and formats
		a.take(i32)
		a.text()
	}
	a.take(2*(i32+f64) + 6*i32)
	a.read(&x.travel)
	a.read(&x.currents)
	if a.take(3*i32 + 10); long {
		a.take(9*i32 + 2*f64)
	} else {
		a.take(2*i32 + f64)
	}
	return x
}

func isSetUp(data []byte) bool {
	return len(data) > 2 && bytes.HasPrefix(data[2:], []byte(owiFirstAxis[:6]))
}

// readArchive reports false unless the variant takes the data to its last byte.
func readArchive(data []byte, long bool) (axes []owiAxis, exact bool) {
	a := &archive{rest: data}
	var count uint16
	a.read(&count)
	for mark := owiFirstAxis; len(axes) < min(int(count), owiMostAxes); mark = owiNextAxis {
		a.broken = string(a.take(len(mark))) != mark || a.broken
		axes = append(axes, a.axis(long))
	}
	if a.take(22 * 4); long {
		a.text() // probably the serial number
		a.take(9)
	}
	return axes, !a.broken && len(a.rest) == 0 && count > 0 && int(count) == len(axes)
}

func parseSetUp(data []byte, source device.Model) (*Set, error) {
	axes, exact := readArchive(data, false)
	if !exact {
		axes, exact = readArchive(data, true)
	}
	if !exact {
		return nil, errors.New("it is an OWISoft set-up, but neither layout that is known fits it to the last byte, so it is cut off, damaged or from another version; export each axis as text in OWISoft instead")
	}
	if id, known := owiControllers[axes[0].controller]; known {
		source, _ = connect.Find(connect.Sources(), id)
	}
	if source == nil {
		return nil, ErrSourceUnknown
	}
	if err := checkOWISoftModel(source); err != nil {
		return nil, err
	}
	set := &Set{Model: source, Sections: map[device.Axis]Section{}, Notes: []string{owiNote}}
	for i, x := range axes {
		axis := device.Axis(x.wholes[owiNumber])
		section, err := x.section(source)
		if _, again := set.Sections[axis]; err == nil && (again || axis < 1 || axis > owiMostAxes || x.controller != axes[0].controller) {
			err = fmt.Errorf("it has the number %d on controller type %d, which doesn't fit the others", axis, x.controller)
		}
		if err != nil {
			return nil, fmt.Errorf("the set-up's axis at place %d: %w; export it as text in OWISoft instead", i+1, err)
		}
		set.Sections[axis] = section
	}
	return set, nil
}

func (x owiAxis) section(model device.Model) (Section, error) {
	stage, err := x.stage()
	if err != nil {
		return Section{}, err
	}
	values := device.Values{
		"MOTYPE": device.Raw(x.mechanics.Motor), "AMPSHNT": device.Raw(x.currents.Range),
		"DRICUR": device.Raw(x.currents.Drive), "HOLCUR": device.Raw(x.currents.Hold),
	}
	for place, name := range owiWholes {
		values[name] = device.Raw(x.wholes[place])
	}
	if reference := x.wholes[owiReference]; reference >= 1 && reference <= 4 {
		values["RMK"] = 1 << (reference - 1)
	}
	view := View{Model: model, Values: values, Stage: stage}
	if view.Motor() == device.UnknownMotor {
		return Section{}, fmt.Errorf("its motor type, %d, is not known on a %s", x.mechanics.Motor, model.Name())
	}
	for place, name := range owiGains {
		if view.Motor() != device.Stepper {
			values[name] = device.Raw(x.wholes[place])
		}
	}
	for place, name := range owiRates {
		p, rate := model.Table().Find(name), x.rates[place]
		if p == nil || rate == 0 && place >= owiFirstOptional {
			continue
		}
		if p.Quantity == device.Velocity { // speeds are in counts a second, ramps raw
			rate /= model.Scale(p, values)
		}
		if !(math.Abs(rate) < 1<<32) {
			return Section{}, fmt.Errorf("its %s, %g, is no value", name, x.rates[place])
		}
		values[name] = device.Raw(math.Round(rate))
	}
	if unit, counts := view.Unit(); unit == stage.Unit() && x.rates[owiTopSpeed] >= 1 && x.rates[owiTopSpeed] < 1<<32 {
		stage.TopSpeed = units.Significant(x.rates[owiTopSpeed]/counts, 6)
	}
	return Section{Stage: stage, Values: values}, stage.Validate()
}

func (x owiAxis) stage() (*catalog.Stage, error) {
	decimal := func(value float64) string { return exactRatio(units.Decimals(value, 12)) }
	stage := &catalog.Stage{Name: x.name}
	fields := [][2]string{
		{"kind", map[int32]string{0: string(catalog.Linear), 1: string(catalog.Rotary)}[x.mechanics.Rotary]},
		{"pitch", decimal(x.mechanics.Pitch)}, {"gear", decimal(x.mechanics.Gear)}, {"steps", strconv.Itoa(int(x.mechanics.Steps))},
	}
	if x.travel != 0 {
		fields = append(fields, [2]string{"travel", units.Decimals(x.travel, 6)})
	}
	for _, field := range fields {
		if err := setStageField(stage, field[0], field[1]); err != nil {
			return nil, fmt.Errorf("%s: %w", field[0], err)
		}
	}
	return stage, nil
}
