package pwx

import (
	"errors"
	"regexp"
	"strings"
)

var triggerLine = regexp.MustCompile(`^TRIGGER ([0-7]) ([1-5]) (ON|OFF)$`)

// configure takes the simulator's own set-up lines, without their first word.
func (c *Chain) configure(words []string) error {
	line := strings.Join(words, " ")
	if parts := triggerLine.FindStringSubmatch(line); parts != nil {
		return c.setTrigger(int(parts[1][0]-'0'), int(parts[2][0]-'0'), parts[3] == "ON")
	}
	for _, d := range c.Drives {
		switch line {
		case "REPLIES BARE", "REPLIES COLON":
			d.Style.Bare = line == "REPLIES BARE"
		case "PZ SILENT", "PZ ANSWERS":
			d.Style.SilentZero = line == "PZ SILENT"
		default:
			return errors.New("the simulator's own lines are " +
				`"sim replies colon|bare", "sim pz answers|silent" and "sim trigger ADDRESS INPUT on|off"`)
		}
	}
	return nil
}

func (c *Chain) setTrigger(address, input int, active bool) error {
	d, err := c.drive(address)
	if err != nil {
		return err
	}
	d.Triggers = d.Triggers&^(1<<(input-1)) | bits(active)<<(input-1)
	d.advance(0)
	return nil
}
