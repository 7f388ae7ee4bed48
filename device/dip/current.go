package dip

import (
	"fmt"
	"strconv"

	"stagewright/internal/units"
)

const noCurrent = "At 0 A the motor gets no current: it neither turns nor holds."

func amperes(value float64) string { return units.Decimals(value, 4) + " A" }

// inAmperes gives a row the value and the label of a current.
func (c Choice) inAmperes(value float64) Choice {
	c.Value, c.Label = units.Decimals(value, 4), amperes(value)
	if value == 0 {
		c.note = noCurrent
	}
	return c
}

// roundingDown chooses among rows of rising current, of which the first is 0 A.
func roundingDown(rows []Choice) func(float64) (string, string, error) {
	return func(wanted float64) (value, note string, err error) {
		var reached float64
		for _, c := range rows {
			current, err := strconv.ParseFloat(c.Value, 64)
			if err != nil {
				return "", "", err
			}
			if current > wanted {
				if reached < wanted {
					note = fmt.Sprintf("%s is rounded down to %s; the next position gives %s.", amperes(wanted), amperes(reached), c.Label)
				}
				return value, note, nil
			}
			value, reached = c.Value, current
		}
		if wanted > reached {
			return "", "", fmt.Errorf("the drive gives %s at most", amperes(reached))
		}
		return value, "", nil
	}
}

// The PS 30's and PS 35's current limit at a potentiometer's left stop, and the most that is allowed, in amperes.
const (
	limitInRange1 = 2.4
	limitInRange2 = 6.6
	limitAllowed  = 3.5
)

// dcLimit names no angle, since the manuals give the current at the two stops only.
func dcLimit(wanted float64) (value, note string, err error) {
	switch {
	case wanted > limitAllowed:
		return "", "", fmt.Errorf("the output stage allows %s at most", amperes(limitAllowed))
	case wanted == 0:
		return "zero", "", nil
	}
	share := func(full float64, currentRange int) string {
		return fmt.Sprintf("%.0f %% of the full %s in current range %d", 100*wanted/full, amperes(full), currentRange)
	}
	shares := share(limitInRange2, 2) + ", and beyond range 1"
	if wanted <= limitInRange1 {
		shares = share(limitInRange1, 1) + ", and " + share(limitInRange2, 2)
	}
	return "between", fmt.Sprintf("%s is %s.", amperes(wanted), shares), nil
}
