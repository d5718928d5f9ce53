"""The archive."""

from app.wording.language import N_

MESSAGES = {
    "database-failed": N_("the archive cannot be used: {reason}"),
    "database-newer": N_(
        "this archive is from a newer pumpbench, and is left untouched; update the program"
    ),
    "database-foreign": N_("this database is not a pumpbench archive, and is left untouched"),
    "database-url": N_(
        "the archive is a file's path, or postgresql://USER:PASSWORD@HOST/NAME with any @, / "
        "or : in the password percent-encoded"
    ),
    "database-not-local": N_(
        "this needs the bench's own SQLite archive; the central one is filled by sync"
    ),
    "postgres-missing": N_(
        'PostgreSQL needs the extra "postgres": in the program\'s folder, run pip install '
        '".[postgres]"'
    ),
    "run-edited": N_("Run {id} was changed after it finished."),
    "run-deleted": N_("Run {id} is in the log, but was deleted."),
    "run-unlogged": N_(
        "Run {id} is not in the log: it was put in by hand, or its entry was removed."
    ),
    "run-differs": N_("Run {id}: the stored result does not follow from its readings."),
    "run-method-unknown": N_(
        "Run {id} was judged by version {method} of the method; update the program to check it."
    ),
    "log-edited": N_("Entry {entry} of the log, on run {id}, was changed."),
    "log-gap": N_("The log is broken before entry {entry}: an entry was removed or rewritten."),
    "role-needed": N_('this needs a login with the role "{role:term}"'),
    "login-failed": N_("the name or the password is wrong"),
    "account-name": N_("an account needs a name"),
    "account-unknown": N_('there is no account "{name}"'),
    "password-short": N_("a password needs at least {least} characters"),
    "engineer-needed": N_("while there are accounts, one of them must be an engineer's"),
    "run-unknown": N_("there is no run {id} in the archive"),
    "run-damaged": N_("the stored run cannot be read: {reason}"),
    "recorder-failed": N_("The run cannot be recorded: {reason}."),
    "run-rescued": N_(
        "The archive did not take the end of the run ({reason}). Its points and result are in"
        " {path}; open that with --db."
    ),
    "run-not-saved": N_(
        "The end of the run could not be saved anywhere: {reason}. Copy the result from the screen."
    ),
}

TERMS = {
    "running": N_("running"),
    "completed": N_("completed"),
    "aborted": N_("aborted"),
    "interrupted": N_("interrupted"),
    "short-PASS": N_("PASS"),
    "short-FAIL": N_("FAIL"),
    "short-INVALID": N_("INVALID TEST"),
    "finished": N_("finished"),
    "saved": N_("saved"),
    "calibrated": N_("calibrated"),
    "re-evaluated": N_("re-evaluated"),
    "approved": N_("approved"),
    "rejected": N_("rejected"),
    "account-set": N_("account set"),
    "account-removed": N_("account removed"),
    "account-operator": N_("operator"),
    "account-engineer": N_("engineer"),
    "account-qa": N_("quality control"),
    "detail-designation": N_("Designation"),
    "detail-state": N_("Condition"),
    "detail-purpose": N_("Kind of test"),
    "detail-housing": N_("Housing size"),
    "detail-customer": N_("Customer"),
    "detail-order": N_("Order"),
    "detail-field": N_("Field"),
    "detail-well": N_("Well"),
    "detail-notes": N_("Notes"),
    "new": N_("new"),
    "repaired": N_("repaired"),
    "acceptance": N_("acceptance"),
    "delivery": N_("before delivery"),
    "incoming": N_("incoming inspection"),
}
