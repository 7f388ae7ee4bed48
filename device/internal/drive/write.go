package drive

import (
	"fmt"

	"stagewright/device"
	"stagewright/internal/fault"
)

// Refusal returns the first refusal among the findings as an error, or nil.
func Refusal(axis device.Axis, findings []device.Finding) error {
	for _, finding := range findings {
		if finding.Severity == device.Refusal {
			return fault.Inputf("%v: %s", axis, finding.Text)
		}
	}
	return nil
}

// Changed is the error for a value that is no longer the one that was reviewed.
func Changed(axis device.Axis, p *device.Parameter, reviewed, now device.Raw) error {
	return fmt.Errorf("%v: %s has changed from %s to %s since the review; review again", axis, p.Name, p.FormatRaw(reviewed), p.FormatRaw(now))
}

// NotTaken is the error for a value that reads back as another.
func NotTaken(axis device.Axis, p *device.Parameter, written, got device.Raw) error {
	return fmt.Errorf("%v: %s was written as %s but reads back as %s; the controller doesn't take that value", axis, p.Name, p.FormatRaw(written), p.FormatRaw(got))
}
