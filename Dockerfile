FROM python:3.11-slim

# The slim image lacks the XML library that osmium links to.
RUN apt-get update && apt-get install -y --no-install-recommends libexpat1 && rm -r /var/lib/apt/lists/*
COPY requirements.txt /tmp/source/
RUN pip install --no-cache-dir -r /tmp/source/requirements.txt
COPY . /tmp/source
RUN pip install --no-cache-dir /tmp/source && rm -r /tmp/source
RUN useradd --create-home --uid 1000 planner && install -d -o planner -g planner /data

USER planner
WORKDIR /home/planner
ENV PPE_PLANNER_HOME=/data
RUN python -c "from planner.solver.compilation import compile_tours; compile_tours()"
VOLUME /data
EXPOSE 8501
HEALTHCHECK --interval=30s --timeout=20s --start-period=30s \
    CMD ["python", "-m", "planner.dashboard.server.health", "8501"]

# On this address no data is served until a way to sign in is set: see docs/deployment.md.
CMD ["ppe-planner", "--host", "0.0.0.0", "--port", "8501"]
