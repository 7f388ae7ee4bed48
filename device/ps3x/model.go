package ps3x

import "stagewright/device"

// model is one member of the family.
type model struct {
	id, name string
	// fullScale is the stepper current at 100 % in the low and the high range, in mA.
	fullScale [2]int64
	motors    map[device.Raw]device.Motor // by MOTYPE
	// perSecond says that speeds are counts/s and ramps counts/s², not 16.16 per cycle.
	perSecond bool
	// brakeInputs says that a switch input can also act as MINDEC or MAXDEC.
	brakeInputs bool
	// fourSwitches says that MINDEC and MAXDEC are switches of their own.
	fourSwitches bool
	// otherBoard says that its output stage is not the one that the PS 35 and PS 30 share.
	otherBoard bool
}

var (
	usualMotors = map[device.Raw]device.Motor{0: device.DC, 2: device.Stepper, 3: device.ClosedLoopStepper}

	ps35 = &model{id: "ps35", name: "PS 35", fullScale: [2]int64{1200, 3300}, motors: usualMotors, brakeInputs: true}
	ps30 = &model{id: "ps30", name: "PS 30", fullScale: [2]int64{1200, 3300}, motors: usualMotors}
	ps90 = &model{id: "ps90", name: "PS 90", fullScale: [2]int64{2400, 5450}, motors: usualMotors, fourSwitches: true, otherBoard: true}
	ps10 = &model{
		id: "ps10", name: "PS 10", fullScale: [2]int64{1200, 3300}, perSecond: true, fourSwitches: true, otherBoard: true,
		motors: map[device.Raw]device.Motor{0: device.DC, 1: device.Stepper},
	}
)

// Models returns the models that Open drives.
func Models() []device.Model { return []device.Model{ps35, ps30} }

// Relatives returns the models whose values can be read and adopted, but which aren't driven.
func Relatives() []device.Model { return []device.Model{ps90, ps10} }

func (m *model) ID() string          { return m.id }
func (m *model) Name() string        { return m.name }
func (m *model) Table() device.Table { return tables()[m] }

func (m *model) Motor(v device.Values) device.Motor {
	code, known := v["MOTYPE"]
	if !known {
		return device.UnknownMotor
	}
	return m.motors[code]
}

func (m *model) motorCode(motor device.Motor) (code device.Raw, has bool) {
	for code, known := range m.motors {
		if known == motor {
			return code, true
		}
	}
	return 0, false
}

func (m *model) isStepper(v device.Values) bool {
	motor := m.Motor(v)
	return motor == device.Stepper || motor == device.ClosedLoopStepper
}

// The bits of SMK, SPL, RMK, RPL and ESTAT.
const (
	minStop device.Raw = 1 << iota
	minDec
	maxDec
	maxStop

	minSide = minStop | minDec
	maxSide = maxStop | maxDec
)

// The bits of LMK and LSTAT.
const (
	minLimit device.Raw = 1 << iota
	maxLimit
)

func (m *model) Bearings(v device.Values) device.Bearings {
	b := device.Bearings{
		Speed:           device.Speed(float64(v["PVEL"]) * m.scale("PVEL", v)),
		MinSwitch:       v["SMK"]&minSide != 0,
		MaxSwitch:       v["SMK"]&maxSide != 0,
		ReferenceAtPlus: v["RMK"]&maxSide != 0,
	}
	if v["LMK"]&minLimit != 0 {
		b.Min = new(device.Counts(v["SLMIN"]))
	}
	if v["LMK"]&maxLimit != 0 {
		b.Max = new(device.Counts(v["SLMAX"]))
	}
	return b
}
