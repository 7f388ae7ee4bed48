package doctor

import (
	"context"
	"errors"
	"fmt"

	"stagewright/device"
	"stagewright/device/connect"
	"stagewright/internal/fault"
)

// Trial is what came of opening a port.
type Trial struct {
	Port     string    `json:"port"`
	Answered bool      `json:"answered"`
	Model    string    `json:"model"` // the ID of what answered
	Baud     int       `json:"baud"`  // 0 unless it answered on a serial port
	Findings []Finding `json:"findings"`

	Connection *connect.Connection `json:"-"` // closed; nil if nothing answered
}

// Try opens the port that the report was made for, identifies the controller and closes it again.
// An error means bad options or the end of ctx; all else is in the trial.
func (r Report) Try(ctx context.Context, options connect.Options) (Trial, error) {
	t := Trial{Port: options.Port}
	for _, port := range r.Ports {
		if port.Named && len(port.Holders) > 0 {
			t.Findings = []Finding{finding(Problem, "not-tried", "It was not tried, since that would disturb the program that has it.")}
			return t, nil
		}
	}
	connection, err := connect.Open(ctx, options)
	switch {
	case err == nil:
		t.Answered, t.Model, t.Baud, t.Connection = true, connection.Controller.Model().ID(), connection.Baud, connection
		t.Findings = []Finding{answered(connection)}
		if err := connection.Close(); err != nil {
			t.Findings = append(t.Findings, finding(Warning, "not-closed", err.Error()))
		}
	case fault.IsInput(err) || ctx.Err() != nil:
		return t, err
	case errors.Is(err, device.ErrLine):
		t.Findings = []Finding{
			finding(Fine, "opened", "The port opens, so its driver and your rights are in order."),
			finding(Problem, "no-answer", err.Error()),
		}
	default:
		t.Findings = []Finding{finding(Problem, "failed", err.Error())}
	}
	return t, nil
}

func answered(c *connect.Connection) Finding {
	name, firmware := c.Controller.Model().Name(), c.Controller.Identity().Firmware
	if c.Baud == 0 {
		return finding(Fine, "answered", fmt.Sprintf("The %s answers. Its firmware is %q.", name, firmware))
	}
	return finding(Fine, "answered", fmt.Sprintf("The %s answers at %d baud. Its firmware is %q.", name, c.Baud, firmware))
}
