package sms60

import "fmt"

const (
	topSpeed    = 8191
	lowestCount = -1 << 23
	topCount    = 1<<23 - 1
)

type parameter struct{ low, high, standard int }

type (
	table  map[string]parameter
	values map[string]int
)

var unitParameters = table{
	"AXIS": {1, mostAxes, 1},
	"TERM": {0, 1, 0},
	"JVX":  {1, topSpeed, 237},
	"JVY":  {1, topSpeed, 237},
	"JPLA": {0, 66, 10}, // two digits
	"JDIR": {0, 11, 0},  // two digits
}

var axisParameters = table{
	"VEL":  {1, topSpeed, 237},
	"ACC":  {1, 8191, 5},
	"LVEL": {1, topSpeed, 118},
	"FVEL": {1, topSpeed, 59},
	"LS":   {0, 31, 31},
	"LM":   {0, 31, 0},
	"PCR":  {0, 100, 100},
	"MOD":  {0, 1, 0},
	"SET":  {lowestCount, topCount, 0},
	"POS":  {lowestCount, topCount, 0}, // the counter of an encoder that is not fitted
}

func (t table) standardValues() values {
	v := values{}
	for name, p := range t {
		v[name] = p.standard
	}
	return v
}

// set stores the request's value if it is in range.
func (t table) set(v values, name string, r request) error {
	n, err := r.number(t[name].low, t[name].high)
	if err == nil {
		v[name] = n
	}
	return err
}

func (t table) check(v values) error {
	for name, p := range t {
		if n, ok := v[name]; !ok || n < p.low || n > p.high {
			return fmt.Errorf("%s is missing or out of range", name)
		}
	}
	return nil
}
