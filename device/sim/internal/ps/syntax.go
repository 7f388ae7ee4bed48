package ps

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// request is a command line taken apart: NAME<index>=<value>.
type request struct {
	name  string // with the question mark of a query
	index string // axis or port number
	value string
}

var (
	requestPattern = regexp.MustCompile(`^(\??[A-Z]+)([ -<>-~]*)(?:=([ -~]*))?$`)
	numberPattern  = regexp.MustCompile(`^([+-]?\d+)(?:\.\d*)?$`)
)

func parseRequest(line string) (request, error) {
	parts := requestPattern.FindStringSubmatch(strings.ToUpper(strings.TrimSpace(line)))
	if parts == nil {
		return request{}, errWrongCommand
	}
	return request{name: parts[1], index: strings.TrimSpace(parts[2]), value: strings.TrimSpace(parts[3])}, nil
}

// ordinal returns the zero-based axis or port that the request names among
// count of them, or else the given refusal.
func (r request) ordinal(count int, outOfRange message) (int, error) {
	n, err := strconv.Atoi(r.index)
	switch {
	case err != nil && r.index != "":
		return 0, errBeforeEqual
	case n < 1 || n > count:
		return 0, outOfRange
	}
	return n - 1, nil
}

// position returns the line or flag that the request names among count of them, from 0.
func (r request) position(count int) (int, error) {
	n, err := strconv.Atoi(r.index)
	if err != nil || n < 0 || n >= count {
		return 0, errBeforeEqual
	}
	return n, nil
}

// list reads one number for each form, with commas between them.
func (r request) list(forms ...parameter) ([]int64, error) {
	fields := strings.Split(r.value, ",")
	if len(fields) != len(forms) {
		return nil, errAfterEqual
	}
	numbers := make([]int64, len(forms))
	for i, form := range forms {
		var err error
		if numbers[i], err = (request{value: strings.TrimSpace(fields[i])}).number(form.low, form.high); err != nil {
			return nil, err
		}
	}
	return numbers, nil
}

// number reads a decimal value within a range and drops any fraction.
func (r request) number(low, high int64) (int64, error) {
	parts := numberPattern.FindStringSubmatch(r.value)
	if parts == nil {
		return 0, errAfterEqual
	}
	n, err := strconv.ParseInt(parts[1], 10, 64)
	if err != nil || n < low || n > high {
		return 0, errRange
	}
	return n, nil
}

// parseMask reads a mask of the given width in the form that TERM selects.
func (c *Controller) parseMask(r request, width int) (int64, error) {
	if c.terse() {
		return r.number(0, 1<<width-1)
	}
	if r.value == "" || strings.Trim(r.value, "01") != "" {
		return 0, errAfterEqual
	}
	mask, err := strconv.ParseInt(r.value, 2, 64)
	if err != nil || mask >= 1<<width {
		return 0, errRange
	}
	return mask, nil
}

func (c *Controller) formatMask(mask int64, width int) string {
	if c.terse() {
		return decimal(mask)
	}
	return fmt.Sprintf("%0*b", width, mask)
}

func decimal(n int64) string { return strconv.FormatInt(n, 10) }

func bit(set bool) int64 {
	if set {
		return 1
	}
	return 0
}
