"""Work the pages without a browser, with searches that the test itself moves on and ends."""

from planner.jobs import Job
from planner.plan.wording import action


class Queue:
    def __init__(self):
        self.jobs = []

    def submit(self, function, *args, owner, deadline, updates, **kwargs):
        job = Job(self, (function, args, kwargs, updates), owner, deadline)
        job.state, job.wait = "running", lambda timeout=None: job.finished
        self.jobs.append(job)
        return job

    def end(self, job, state):
        if not job.finished:
            job.close(state, None)

    def of(self, name):
        return [job for job in self.jobs if job.call[0].__name__ == name]

    def report(self, name, result, state=None):
        job = self.of(name)[-1]
        job.latest = result
        if state:
            self.end(job, state)


def go(app, page):
    assert not app.switch_page(f"pages/{page}.py").run().exception
    return app


def press(app, label):
    next(button for button in app.button if button.label == label).click()
    assert not app.run().exception


def words(app):
    kinds = app.markdown, app.caption, app.warning, app.info, app.header, app.subheader
    return " ".join(element.value for kind in kinds for element in kind)


def shows(app, plan):
    return any(action(plan) in html.proto.body for html in app.get("html"))
