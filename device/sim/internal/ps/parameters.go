package ps

import (
	"maps"
	"math"
	"math/bits"
	"slices"
)

// parameter describes a value that NAME=value sets and ?NAME reads.
type parameter struct {
	low, high int64
	factory   int64
	maskWidth int              // bits of a mask; 0 for a number
	allows    func(int64) bool // narrows the range, if set
	notInFRAM bool
}

// table holds parameters by command name.
type table map[string]parameter

// values holds the contents of one memory by command name.
type values map[string]int64

// Codes of MOTYPE.
const (
	motorDC         = 0
	motorOpenLoop   = 2
	motorClosedLoop = 3
)

// Bits of SMK, SPL, RMK, RPL and ?ESTAT.
const (
	minStop = 1 << iota
	minDec
	maxDec
	maxStop
	powerStageError
)

// relativeMode is the key under which ABSOL and RELAT keep their choice.
const relativeMode = "MODE"

var globalParameters = table{
	"TERM":     between(0, 2, 2),
	"COMEND":   between(0, 2, 0),
	"BAUDRATE": oneOf(9600, 19200, 38400, 57600, 115200),
	"JZONE":    between(0, 256, 25),
	"JZEROX":   between(0, 1023, 512),
	"JZEROY":   between(0, 1023, 512),
	"JZEROZ":   between(0, 1023, 512),
	"JBUTTON":  between(0, 1, 0),
	"JPLAX":    between(0, axisCount, 0),
	"JPLAY":    between(0, axisCount, 0),
	"JPLAZ":    between(0, axisCount, 0),
}

// commonAxisParameters are those of both models. Factory values that depend on
// the stage are left at zero here; factoryAxisValues fills them in.
var commonAxisParameters = table{
	"AXIS":    between(0, 1, 1),
	"MOTYPE":  oneOf(motorDC, motorOpenLoop, motorClosedLoop),
	"AMPSHNT": between(0, 1, 0),
	"AMPPWMF": oneOf(20000, 80000),
	"MCSTP":   between(1, math.MaxInt16, 50),
	"DRICUR":  percent(40),
	"HOLCUR":  percent(20),
	"MAXOUT":  between(0, 99, 99),

	"PSET":   target(),
	"PMOD":   between(0, 1, 0),
	"PVEL":   rate(),
	"VVEL":   signed(),
	"FVEL":   rate(),
	"ACC":    rate(),
	"DACC":   rate(),
	"EDACC":  rate(),
	"JACC":   rate(),
	"IVEL":   rate(),
	"IACC":   rate(),
	"JVEL":   signed(),
	"JOYACC": rate(),
	"ATOT":   between(0, math.MaxUint32, 0),

	"FKP":      between(0, math.MaxInt16, 25),
	"FKD":      between(0, math.MaxInt16, 5),
	"FKI":      between(0, math.MaxInt16, 10),
	"FIL":      unsigned(100000),
	"FST":      between(204, 19986, 256),
	"FDT":      unsigned(5),
	"MXPOSERR": unsigned(2000),
	"INPOSMOD": between(0, 1, 0),
	"INPOSTIM": unsigned(100),
	"INPOSWND": unsigned(50),
	"ENCLINES": unsigned(500),
	"MOTPOLES": unsigned(50),
	"ELCYCNT":  unsigned(40),
	"PHINTIM":  unsigned(10),
	"PHINAMP":  percent(50),

	"RVELF": signed(),
	"RVELS": signed(),
	"RDACC": rate(),
	"SPL":   mask(4, 0b1111, nil),
	"RPL":   mask(4, 0b1111, nil),
	"LMK":   mask(2, 0, nil),
	"SLMIN": signed(),
	"SLMAX": signed(),

	"WMSFAKZ": unsigned(1),
	"WMSFAKN": unsigned(1),

	"HBCH": between(0, pwmPorts, 0),
	"HBFV": percent(50),
	"HBSV": percent(20),
	"HBTI": unsigned(300),
}

var ps35AxisParameters = commonAxisParameters.with(table{
	"SMK":      mask(4, minStop|maxStop, oneRolePerInput),
	"RMK":      mask(4, minStop, func(m int64) bool { return bits.OnesCount64(uint64(m)) == 1 }),
	"PWMSMODE": between(0, 4, 0),
})

var ps30AxisParameters = commonAxisParameters.with(table{
	"SMK":      mask(4, minStop|maxStop, func(m int64) bool { return m&(minDec|maxDec) == 0 }),
	"RMK":      mask(4, minStop, func(m int64) bool { return m == minStop || m == maxStop }),
	"PWMSMODE": between(0, 5, 0),
	"PWMSSET":  target(),
	"PWMSWIN":  unsigned(10),
	"WMSVEL":   unsigned(100),
	"WMSINV":   between(0, 1, 0),
})

func oneRolePerInput(m int64) bool {
	return m&(minStop|minDec) != minStop|minDec && m&(maxStop|maxDec) != maxStop|maxDec
}

func between(low, high, factory int64) parameter {
	return parameter{low: low, high: high, factory: factory}
}

func percent(factory int64) parameter  { return between(0, 100, factory) }
func unsigned(factory int64) parameter { return between(0, math.MaxInt32, factory) }
func signed() parameter                { return between(math.MinInt32, math.MaxInt32, 0) }
func rate() parameter                  { return between(1, math.MaxInt32, 0) }

func target() parameter {
	return parameter{low: math.MinInt32, high: math.MaxInt32, notInFRAM: true}
}

// oneOf takes the first choice as the factory value.
func oneOf(choices ...int64) parameter {
	p := unsigned(choices[0])
	p.allows = func(n int64) bool { return slices.Contains(choices, n) }
	return p
}

func mask(width int, factory int64, allows func(int64) bool) parameter {
	return parameter{high: 1<<width - 1, factory: factory, maskWidth: width, allows: allows}
}

func (p parameter) accepts(n int64) bool {
	return n >= p.low && n <= p.high && (p.allows == nil || p.allows(n))
}

func (t table) with(more table) table {
	merged := maps.Clone(t)
	maps.Copy(merged, more)
	return merged
}

func (t table) factoryValues() values {
	v := values{}
	for name, p := range t {
		v[name] = p.factory
	}
	return v
}

// transfer copies between battery RAM and FRAM, in either direction.
func (t table) transfer(to, from values) {
	for name, value := range from {
		if !t[name].notInFRAM {
			to[name] = value
		}
	}
}
